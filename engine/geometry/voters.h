/* The most distinctive matches, with each of their numbers in an array of its own, so that one match can be
 * compared with many at once. */
#ifndef GYRE_ENGINE_GEOMETRY_VOTERS_H
#define GYRE_ENGINE_GEOMETRY_VOTERS_H

#include "base/numbers.h"
#include "engine/geometry/tentative.h"

enum { MOST_VOTERS = 1024 };

typedef struct {
    int count;
    float a_x[MOST_VOTERS], a_y[MOST_VOTERS], b_x[MOST_VOTERS], b_y[MOST_VOTERS];
    float turn_x[MOST_VOTERS], turn_y[MOST_VOTERS];
} Voters;

static inline void voters_take(const Tentatives *matches, int most, Voters *voters) {
    voters->count = min_int(matches->strong_count, min_int(most, MOST_VOTERS));
    for (int i = 0; i < voters->count; i++) {
        const Tentative *match = &matches->items[i];
        voters->a_x[i] = match->a_x;
        voters->a_y[i] = match->a_y;
        voters->b_x[i] = match->b_x;
        voters->b_y[i] = match->b_y;
        voters->turn_x[i] = match->turn_x;
        voters->turn_y[i] = match->turn_y;
    }
}

/* With only its places and its turn. */
static inline Tentative voter_at(const Voters *voters, int i) {
    return (Tentative){.a_x = voters->a_x[i],
                       .a_y = voters->a_y[i],
                       .b_x = voters->b_x[i],
                       .b_y = voters->b_y[i],
                       .turn_x = voters->turn_x[i],
                       .turn_y = voters->turn_y[i]};
}

#endif
