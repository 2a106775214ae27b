/* A measure of atoms and arcs as its quantile function, which is piecewise linear. */
#ifndef GYRE_TRANSPORT_QUANTILES_H
#define GYRE_TRANSPORT_QUANTILES_H

#include "engine/transport/stack.h"

/* The levels from `bottom` to `top` lie evenly from `start` to `end`. An atom starts where it ends. */
typedef struct {
    double bottom, top;
    double start, end;
} Ramp;

/* Where an arc begins or ends, or an atom lies. */
typedef struct {
    double position;
    double density, atom; /* what it adds */
    int arcs;             /* 1 where one begins, and -1 where one ends */
} Edge;

/* A zeroed one is empty, and a used one keeps its memory for the next measure. */
typedef struct {
    Ramp *ramps; /* levels ascend from 0 to 1, and positions within [0, period] */
    size_t count;

    Stack stack;
    Edge *edges;
    size_t ramp_capacity, edge_capacity;
} Quantiles;

static inline double arc_width(const GyreArcs *arcs, size_t arc) {
    return arcs->widths != NULL ? arcs->widths[arc] : arcs->width;
}

/* `name` is what a failure's message calls the measure. */
GyreStatus quantiles_build(Quantiles *quantiles, const GyreArcs *arcs, const char *name, double period,
                           GyreError *error);
void quantiles_free(Quantiles *quantiles);

#endif
