/* What both significance tests do: draw under the null hypothesis, and count the costs as large as that seen.
 */
#ifndef GYRE_TRANSPORT_MONTE_CARLO_H
#define GYRE_TRANSPORT_MONTE_CARLO_H

#include "base/random.h"
#include "engine/transport/quantiles.h"
#include "engine/transport/solver.h"

/* One thread's memory. */
typedef struct {
    Solver solver;
    Quantiles quantiles;
    double *numbers;
} Workspace;

typedef struct {
    const void *context;
    size_t number_count; /* that a draw needs in its workspace */

    /* Makes one draw, and tells whether it costs `threshold` or more. */
    GyreStatus (*draw)(const void *context, Workspace *workspace, Random *random, double threshold,
                       bool *reaches, GyreError *error);
} NullModel;

/* Fills in the defaults. */
GyreStatus test_options_read(const GyreTestOptions *given, GyreTestOptions *options, GyreError *error);

/* How many observations an atom stands for. */
static inline double observations_at(const GyreHistogram *sample, size_t atom, bool is_weighted) {
    return sample->masses == NULL ? 1 : is_weighted ? sample->masses[atom] > 0 : sample->masses[atom];
}

/* Of a histogram that the solver has accepted. Fails unless they are whole. */
GyreStatus count_observations(const GyreHistogram *sample, const char *name, bool is_weighted, double *count,
                              GyreError *error);

GyreStatus monte_carlo_test(const NullModel *model, const GyreTestOptions *options, double observed,
                            GyreTest *test, GyreError *error);

#endif
