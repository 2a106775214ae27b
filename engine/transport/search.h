/* The search for the shift of least cost. */
#ifndef GYRE_TRANSPORT_SEARCH_H
#define GYRE_TRANSPORT_SEARCH_H

#include "engine/transport/problem.h"

/* Shifts between which a minimum lies. A slope that is not known yet is NaN. */
typedef struct {
    int64_t low;
    int64_t high;
    double low_slope;
    double high_slope;
    int64_t guess; /* where to look first */
} Bracket;

typedef struct {
    int64_t shift;
    double cost;
    double gap; /* the least cost is at most this far below */
} Minimum;

/* The bracket for any power of the distance. */
Bracket bracket_for_power(const Problem *problem);

/* With tolerance 0 the result is a corner of least cost. `room` holds to.count numbers. Ends after
 * O(log total) probes whatever the cost does; the minimum's cost is NaN if a price was not finite. */
Minimum search_minimum(const Problem *problem, Bracket bracket, double tolerance, uint32_t *room);

#endif
