/* The permutation test. The pooled sample is sorted once, and dealt out in that order, so no draw sorts. */
#include "base/error.h"
#include "base/memory.h"
#include "engine/transport/counts.h"
#include "engine/transport/monte_carlo.h"

#include <stdlib.h>

/* Observations that are alike. */
typedef struct {
    double position, weight, count;
} Tally;

typedef struct {
    Cost cost;
    Tally *tallies;
    size_t count;
    double sizes[2];
} Pool;

static int compare_tallies(const void *first, const void *second) {
    const Tally *a = first;
    const Tally *b = second;
    return a->position != b->position ? ORDER(a->position, b->position) : ORDER(a->weight, b->weight);
}

/* A sample's weights are scaled to a mean of 1, as their unit means nothing to the cost. */
static void pool_add(Pool *pool, const GyreHistogram *sample, double size, bool is_weighted) {
    bool has_weights = is_weighted && sample->masses != NULL;
    double mean = 0;
    for (size_t i = 0; has_weights && i < sample->count; i++) {
        mean += sample->masses[i] / size;
    }
    for (size_t i = 0; i < sample->count; i++) {
        pool->tallies[pool->count] =
            (Tally){histogram_position(sample, i, pool->cost.period),
                    has_weights ? sample->masses[i] / mean : 1, observations_at(sample, i, is_weighted)};
        pool->count += pool->tallies[pool->count].count > 0;
    }
}

static void pool_merge(Pool *pool) {
    array_sort(pool->tallies, pool->count, sizeof(Tally), compare_tallies);
    Tally *last = pool->tallies;
    for (size_t i = 1; i < pool->count; i++) {
        if (compare_tallies(last, &pool->tallies[i]) == 0) {
            last->count += pool->tallies[i].count;
        } else {
            *++last = pool->tallies[i];
        }
    }
    pool->count = (size_t)(last - pool->tallies) + 1;
}

static GyreStatus permute(const void *context, Workspace *workspace, Random *random, double threshold,
                          bool *reaches, GyreError *error) {
    const Pool *pool = context;
    double *positions[] = {workspace->numbers, workspace->numbers + pool->count};
    double *masses[] = {positions[1] + pool->count, positions[1] + 2 * pool->count};
    size_t counts[2] = {0};
    double left = pool->sizes[0] + pool->sizes[1];
    double wanted = pool->sizes[0];
    for (const Tally *tally = pool->tallies; tally < pool->tallies + pool->count; tally++) {
        double taken = draw_hypergeometric(random, left, tally->count, wanted);
        const double shares[] = {taken, tally->count - taken};
        for (int side = 0; side < 2; side++) {
            positions[side][counts[side]] = tally->position;
            masses[side][counts[side]] = shares[side] * tally->weight;
            counts[side] += shares[side] > 0;
        }
        left -= tally->count;
        wanted -= taken;
    }

    GyreTransport result = {0};
    GyreStatus status =
        solver_pose_histograms(&workspace->solver, &(GyreHistogram){counts[0], positions[0], masses[0]},
                               &(GyreHistogram){counts[1], positions[1], masses[1]}, &pool->cost, error);
    status = status == GYRE_OK ? solver_solve(&workspace->solver, 0, &result, error) : status;
    *reaches = result.cost >= threshold;
    return status;
}

GyreStatus gyre_transport_test(const GyreHistogram *first, const GyreHistogram *second, const GyreCost *cost,
                               const GyreTestOptions *given, GyreTest *test, GyreError *error) {
    GyreTestOptions options;
    GyreTransport observed;
    Pool pool = {0};
    Solver solver = {0};
    GyreStatus status = test_options_read(given, &options, error);
    status = status == GYRE_OK ? solver_take_cost(cost, &pool.cost, error) : status;
    status = status == GYRE_OK ? solver_pose_histograms(&solver, first, second, &pool.cost, error) : status;
    status = status == GYRE_OK ? solver_solve(&solver, 0, &observed, error) : status;
    solver_free(&solver);
    status = status == GYRE_OK
                 ? count_observations(first, "first", options.is_weighted, &pool.sizes[0], error)
                 : status;
    status = status == GYRE_OK
                 ? count_observations(second, "second", options.is_weighted, &pool.sizes[1], error)
                 : status;
    if (status != GYRE_OK) {
        return status;
    }

    pool.tallies = array_new(first->count + second->count, sizeof(Tally));
    if (pool.tallies == NULL) {
        return FAIL_MEMORY(error);
    }
    pool_add(&pool, first, pool.sizes[0], options.is_weighted);
    pool_add(&pool, second, pool.sizes[1], options.is_weighted);
    pool_merge(&pool);
    status =
        monte_carlo_test(&(NullModel){&pool, 4 * pool.count, permute}, &options, observed.cost, test, error);
    free(pool.tallies);
    return status;
}
