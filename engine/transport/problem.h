/* One transport problem in the solver's terms.
 *
 * Both sides have the same whole total mass M. Stack the atoms of a side in order of position: atom i then
 * fills the levels from levels[i] to levels[i + 1], and the stack repeats every M levels, one turn further
 * along. The plan of shift t sends the source's level v to the target's level v + t. Its cost C(t) is convex
 * and piecewise linear with corners at whole t, so levels and shifts are integers and are never rounded. */
#ifndef GYRE_TRANSPORT_PROBLEM_H
#define GYRE_TRANSPORT_PROBLEM_H

#include "engine/transport/cost.h"

#include <stdbool.h>
#include <stdint.h>

/* Shifted levels reach twice the total, which must fit in 63 bits. */
#define LARGEST_TOTAL (INT64_C(1) << 61)

/* The search reads this many levels at a time, so that many follow the last. */
enum { LEVEL_PADDING = 4 };

typedef struct {
    size_t count;            /* at least 1 */
    const double *positions; /* ascending in [0, period), then positions[0] + period */
    const int64_t *levels;   /* count + 1, ascending from 0 to the total, then the padding */
} Side;

typedef struct {
    Side from;
    Side to;
    int64_t total;
    double turns; /* whole turns added to every shift, which itself lies in [-total, total] */
    const Cost *cost;
} Problem;

/* Ends a side whose `count` positions and count + 1 levels are written. */
static inline void side_close(double *positions, int64_t *levels, size_t count, double period) {
    positions[count] = positions[0] + period;
    for (size_t i = 1; i <= LEVEL_PADDING; i++) {
        levels[count + i] = INT64_MAX;
    }
}

/* The least common multiple of two positive totals, or 0 if that is past LARGEST_TOTAL. */
static inline int64_t common_total(int64_t first, int64_t second) {
    if (first <= 0 || second <= 0) {
        return 0;
    }
    int64_t divisor = first;
    for (int64_t rest = second; rest != 0;) {
        int64_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    int64_t factor = first / divisor;
    return factor <= LARGEST_TOTAL / second ? factor * second : 0;
}

/* The first atom from `start` on whose top is at or above `level`, which is at most the total. */
static inline size_t side_find(const Side *side, size_t start, int64_t level) {
    /* The atom is nearly always among the next few, and counting them costs no mispredicted branch. */
    const int64_t *tops = side->levels + 1;
    if (tops[start + 3] >= level) {
        return start + (tops[start] < level) + (tops[start + 1] < level) + (tops[start + 2] < level);
    }

    size_t reach = 8;
    while (start + reach < side->count && tops[start + reach] < level) {
        start += reach;
        reach *= 2;
    }
    size_t length = start + reach < side->count ? reach : side->count - 1 - start;
    while (length > 1) {
        size_t half = length / 2;
        start += tops[start + half] < level ? half : 0;
        length -= half;
    }
    return start + 1;
}

#endif
