/* How many files and bytes there are, by reason. */
#ifndef GYRE_CLI_OUTPUT_TALLY_H
#define GYRE_CLI_OUTPUT_TALLY_H

#include "cli/command.h"

/* More than the library has for surplus files. */
enum { MOST_REASONS = 16 };

typedef struct {
    char reason[64];
    size_t files;
    uint64_t bytes;
} TallyRow;

/* A zeroed one is empty. */
typedef struct {
    size_t files;
    uint64_t bytes;
    TallyRow rows[MOST_REASONS];
    size_t row_count;
} Tally;

void tally_add(Tally *tally, const char *reason, uint64_t bytes);

/* A line for each reason, the most bytes first, where a summary goes. */
void tally_print(Invocation *call, Tally *tally);

#endif
