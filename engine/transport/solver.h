/* From a caller's cost and two stacks to a solved problem. */
#ifndef GYRE_TRANSPORT_SOLVER_H
#define GYRE_TRANSPORT_SOLVER_H

#include "engine/transport/stack.h"

/* Checks the caller's cost. */
GyreStatus solver_take_cost(const GyreCost *given, Cost *cost, GyreError *error);

/* The same, for a `job` that cannot take a callback. */
GyreStatus solver_take_power(const GyreCost *given, const char *job, Cost *cost, GyreError *error);

/* A zeroed one is empty, and a used one keeps its memory for the next problem. It serves one thread. */
typedef struct {
    Stack from, to; /* for its user to build, or to leave */
    Problem problem;
    bool is_exact;
    int64_t shift; /* of least cost, once solved */
    uint32_t *seams;
    int64_t *levels;
    size_t seam_capacity, level_capacity;
} Solver;

void solver_free(Solver *solver);

/* Brings the two to one total. The stacks and the cost must last while the problem is used. */
GyreStatus solver_pose(Solver *solver, const Stack *from, const Stack *to, const Cost *cost,
                       GyreError *error);

/* Builds its own two stacks, and poses their problem. */
GyreStatus solver_pose_histograms(Solver *solver, const GyreHistogram *from, const GyreHistogram *to,
                                  const Cost *cost, GyreError *error);

GyreStatus solver_solve(Solver *solver, double tolerance, GyreTransport *result, GyreError *error);

#endif
