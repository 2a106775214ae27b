#include "engine/matching/pricing.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <gyre/transport.h>

#include <math.h>
#include <omp.h>
#include <stdlib.h>

enum { BATCH_MATCHES = 2048 };

/* The mean cost of a cell at which a match scores a half. Nearly all moves are of one bin, so it suits
 * every power. */
static const double HALF_SCORE_COST = 0.07;

typedef uint32_t Masses[CELL_COUNT][CELL_BINS];

typedef struct {
    Comparison *comparison;
    bool is_inlier;
} Owner;

typedef struct {
    size_t count, capacity;
    Masses *from, *to;
    double *costs;
    Owner *owners;
} Batch;

/* The owners' distances hold the sums of the prices meanwhile. */
static GyreStatus solve(const GyreEngine *engine, Batch *batch, GyreError *error) {
    int threads_before = omp_get_max_threads();
    omp_set_num_threads(engine->threads);
    GyreStatus status = gyre_transport_batch_bins((const uint32_t *)batch->from, (const uint32_t *)batch->to,
                                                  CELL_BINS, batch->count * CELL_COUNT,
                                                  engine->settings.cost.power, batch->costs, error);
    omp_set_num_threads(threads_before);

    for (size_t i = 0; status == GYRE_OK && i < batch->count; i++) {
        double price = 0;
        for (int cell = 0; cell < CELL_COUNT; cell++) {
            price += batch->costs[i * CELL_COUNT + cell] / CELL_COUNT;
        }
        Comparison *comparison = batch->owners[i].comparison;
        comparison->distance += batch->owners[i].is_inlier ? price : 0;
        comparison->score += 1 / (1 + (price / HALF_SCORE_COST) * (price / HALF_SCORE_COST));
    }
    batch->count = 0;
    return status;
}

static GyreStatus add_matches(const GyreEngine *engine, Comparison *comparison, Batch *batch,
                              GyreError *error) {
    GyreStatus status = GYRE_OK;
    comparison->distance = comparison->score = 0;
    for (size_t i = 0; status == GYRE_OK && i < comparison->priced_count; i++) {
        histograms_to_masses(&comparison->histograms[i][0], batch->from[batch->count]);
        histograms_to_masses(&comparison->histograms[i][1], batch->to[batch->count]);
        batch->owners[batch->count++] = (Owner){comparison, i < comparison->inlier_count};
        status = batch->count == batch->capacity ? solve(engine, batch, error) : GYRE_OK;
    }
    return status;
}

GyreStatus price_comparisons(const GyreEngine *engine, Comparison *const *comparisons, size_t count,
                             GyreError *error) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += comparisons[i]->priced_count;
    }
    size_t capacity = min_size(total, BATCH_MATCHES);
    Batch batch = {0,
                   capacity,
                   array_new(capacity, sizeof(Masses)),
                   array_new(capacity, sizeof(Masses)),
                   array_new(capacity * CELL_COUNT, sizeof(double)),
                   array_new(capacity, sizeof(Owner))};
    GyreStatus status = batch.from != NULL && batch.to != NULL && batch.costs != NULL && batch.owners != NULL
                            ? GYRE_OK
                            : FAIL_MEMORY(error);
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        status = add_matches(engine, comparisons[i], &batch, error);
    }
    status = status == GYRE_OK ? solve(engine, &batch, error) : status;

    for (size_t i = 0; i < count; i++) {
        Comparison *comparison = comparisons[i];
        comparison->distance = pow(comparison->distance / (double)max_size(comparison->inlier_count, 1),
                                   1 / engine->settings.cost.power);
    }
    free(batch.from);
    free(batch.to);
    free(batch.costs);
    free(batch.owners);
    return status;
}
