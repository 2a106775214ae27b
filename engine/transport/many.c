/* Batches and matrices of histograms at any positions. Each thread keeps one solver, so a problem allocates
 * nothing. */
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/transport/failure.h"
#include "engine/transport/solver.h"

#include <stdlib.h>

/* A thread takes problems of about this many atoms at a time. */
enum { CHUNK_ATOMS = 2048 };

static size_t chunk_size(const GyreHistogram *histograms, size_t count) {
    return count > 0 ? CHUNK_ATOMS / max_size(histograms[0].count, 1) + 1 : 1;
}

GyreStatus gyre_transport_batch(const GyreHistogram *from, const GyreHistogram *to, size_t count,
                                const GyreCost *given, GyreTransport *results, GyreError *error) {
    Cost cost;
    Failure failure = {solver_take_cost(given, &cost, error), 0, error};
    if (failure.status != GYRE_OK) {
        return failure.status;
    }
#pragma omp parallel if (count > chunk_size(from, count))
    {
        Solver solver = {0};
#pragma omp for schedule(dynamic, chunk_size(from, count))
        for (size_t i = 0; i < count; i++) {
            GyreError cause;
            GyreStatus status = solver_pose_histograms(&solver, &from[i], &to[i], &cost, &cause);
            status =
                status == GYRE_OK ? solver_solve(&solver, given->tolerance, &results[i], &cause) : status;
            if (status != GYRE_OK) {
                failure_record(&failure, status, "problem", i, &cause);
            }
        }
        solver_free(&solver);
    }
    return failure.status;
}

typedef struct {
    Stack *stacks;
    size_t count;
} Stacks;

static GyreStatus build_stacks(const GyreHistogram *histograms, size_t count, const char *name, double period,
                               Stacks *built, GyreError *error) {
    built->stacks = array_new_zeroed(count, sizeof(Stack));
    if (built->stacks == NULL) {
        return FAIL_MEMORY(error);
    }
    built->count = count;
    Failure failure = {.error = error};
#pragma omp parallel for schedule(dynamic,                                                                   \
                                  chunk_size(histograms, count)) if (count > chunk_size(histograms, count))
    for (size_t i = 0; i < count; i++) {
        GyreError cause;
        GyreStatus status = stack_build(&built->stacks[i], &histograms[i], name, period, &cause);
        if (status != GYRE_OK) {
            failure_record(&failure, status, "histogram", i, &cause);
        }
    }
    return failure.status;
}

static void free_stacks(Stacks *built) {
    for (size_t i = 0; i < built->count; i++) {
        stack_free(&built->stacks[i]);
    }
    free(built->stacks);
}

static GyreStatus fill_matrix(const Stacks *from, const Stacks *to, const Cost *cost, double tolerance,
                              size_t chunk, double *costs, GyreError *error) {
    bool is_symmetric = from == to && cost->kind != COST_CALLBACK;
    Failure failure = {.error = error};
#pragma omp parallel if (from->count * to->count > chunk)
    {
        Solver solver = {0};
#pragma omp for schedule(dynamic, chunk)
        for (size_t cell = 0; cell < from->count * to->count; cell++) {
            size_t row = cell / to->count;
            size_t column = cell % to->count;
            if (is_symmetric && column < row) {
                continue;
            }
            GyreError cause;
            GyreTransport result = {0};
            GyreStatus status = solver_pose(&solver, &from->stacks[row], &to->stacks[column], cost, &cause);
            status = status == GYRE_OK ? solver_solve(&solver, tolerance, &result, &cause) : status;
            if (status != GYRE_OK) {
                failure_record(&failure, status, "problem", cell, &cause);
            }
            costs[cell] = costs[is_symmetric ? column * to->count + row : cell] = result.cost;
        }
        solver_free(&solver);
    }
    return failure.status;
}

GyreStatus gyre_transport_matrix(const GyreHistogram *from, size_t from_count, const GyreHistogram *to,
                                 size_t to_count, const GyreCost *given, double *costs, GyreError *error) {
    Cost cost;
    Stacks sources = {0};
    Stacks targets = {0};
    bool is_same = from == to && from_count == to_count;
    GyreStatus status = solver_take_cost(given, &cost, error);
    if (status == GYRE_OK) {
        status = build_stacks(from, from_count, "from", cost.period, &sources, error);
    }
    if (status == GYRE_OK && !is_same) {
        status = build_stacks(to, to_count, "to", cost.period, &targets, error);
    }
    if (status == GYRE_OK) {
        status = fill_matrix(&sources, is_same ? &sources : &targets, &cost, given->tolerance,
                             chunk_size(to, to_count), costs, error);
    }
    free_stacks(&sources);
    free_stacks(&targets);
    return status;
}
