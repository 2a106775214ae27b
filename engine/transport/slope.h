/* The slope of the cost curve.
 *
 * Seam j is the level between the target's atoms j and j + 1. Raising the shift makes the source atom at
 * that level, at x, send mass to y[j + 1] instead of y[j]. So the slope is the sum over the seams of
 * c(x, y[j + 1]) - c(x, y[j]). A seam that meets the same source atom for every shift of the bracket is
 * settled: its term is added once, and later probes pass it by. */
#ifndef GYRE_TRANSPORT_SLOPE_H
#define GYRE_TRANSPORT_SLOPE_H

#include "engine/transport/problem.h"

typedef struct {
    uint32_t *open; /* the seams not yet settled, ascending; room for to.count */
    size_t open_count;
    double settled_slope;
} Seams;

/* A straight piece of the curve. Its slope is for unit total mass and a shift in turns. */
typedef struct {
    double slope;
    int64_t start;
    int64_t end;
} Piece;

Seams seams_open_all(const Problem *problem, uint32_t *room);

/* The piece to the right of `shift`, cut to the bracket: low <= shift < high. Settles what that bracket
 * allows, so later calls with the same seams must stay inside it. */
Piece slope_probe(const Problem *problem, Seams *seams, int64_t low, int64_t shift, int64_t high);

/* The slope to the right of `shift`, outside any search. */
double slope_at(const Problem *problem, int64_t shift, uint32_t *room);

#endif
