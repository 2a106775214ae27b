/* The images of each connected set, gathered from its pairs. */
#ifndef GYRE_CLI_PAIR_SETS_H
#define GYRE_CLI_PAIR_SETS_H

#include "cli/output/records.h"

#include <gyre/gyre.h>

typedef struct {
    size_t set;
    GyreSetKind kind;
    char *path;
    size_t pairs; /* that it is in */
    uint64_t image;
    int width, height;
} SetMember;

typedef struct {
    SetMember *members;
    size_t count, capacity;
    uint32_t *places; /* by image: its place + 1, or 0 */
    size_t place_count, place_capacity;
} PairSets;

/* False when out of memory. */
bool pair_sets_add(PairSets *sets, const GyrePair *pair);

/* By set, then by path. No pair may be added afterwards. */
void pair_sets_sort(PairSets *sets);
void pair_sets_free(PairSets *sets);

/* Where the set that begins at `start` ends. */
size_t pair_sets_end(const PairSets *sets, size_t start);

/* The fields of the set that begins there. */
void record_set(Records *records, const PairSets *sets, size_t start);

#endif
