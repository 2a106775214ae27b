/* Batches of whole masses on equally spaced bins: the lane kernels first, the search for what they decline.
 */
#include <gyre/transport.h>

#include "base/cpu.h"
#include "engine/transport/failure.h"
#include "engine/transport/lanes.h"
#include "engine/transport/search.h"

#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>

/* Keeps every total below LARGEST_TOTAL. */
enum { MOST_BINS = 1 << 28 };

/* A thread takes about this many bins at a time, in a multiple of the widest vector when a kernel runs. */
enum { CHUNK_BINS = 4096, WIDEST_VECTOR = 16 };

/* Below these numbers of bins in all, waking the threads costs more than it saves. */
enum { PARALLEL_KERNEL_BINS = 1 << 16, PARALLEL_SEARCH_BINS = 1 << 12 };

typedef enum { METHOD_SEARCH, METHOD_EIGHT_BINS, METHOD_LINEAR } Method;

typedef struct {
    const uint32_t *from;
    const uint32_t *to;
    size_t bins;
    size_t count;
    size_t chunk_size;
    double *costs;
    Cost cost;
    Method method;
    LaneKernels kernels;
    double hinges[HINGE_COUNT];
} Batch;

/* One thread's memory for the search, allocated when it is first needed. */
typedef struct {
    double *positions;
    int64_t *levels;
    uint32_t *seams;
    double *prices;
    Cost cost;
} Scratch;

static void scratch_release(Scratch *scratch) {
    free(scratch->positions);
    free(scratch->levels);
    free(scratch->seams);
    free(scratch->prices);
    *scratch = (Scratch){0};
}

static GyreStatus scratch_allocate(Scratch *scratch, const Batch *batch, GyreError *error) {
    size_t price_count = batch->cost.kind == COST_POWER ? LONGEST_MOVE_TURNS * batch->bins + 1 : 1;
    scratch->positions = calloc(2 * (batch->bins + 1), sizeof *scratch->positions);
    scratch->levels = calloc(2 * (batch->bins + 1 + LEVEL_PADDING), sizeof *scratch->levels);
    scratch->seams = calloc(batch->bins, sizeof *scratch->seams);
    scratch->prices = calloc(price_count, sizeof *scratch->prices);
    if (scratch->positions == NULL || scratch->levels == NULL || scratch->seams == NULL ||
        scratch->prices == NULL) {
        scratch_release(scratch);
        return FAIL_MEMORY(error);
    }

    scratch->cost = batch->cost;
    if (batch->cost.kind == COST_POWER) {
        for (size_t distance = 0; distance < price_count; distance++) {
            scratch->prices[distance] = pow((double)distance, batch->cost.power);
        }
        scratch->cost.kind = COST_TABLE;
        scratch->cost.table = scratch->prices;
    }
    return GYRE_OK;
}

static int64_t sum_masses(const uint32_t *masses, size_t bins) {
    int64_t sum = 0;
    for (size_t bin = 0; bin < bins; bin++) {
        sum += masses[bin];
    }
    return sum;
}

static Side stack_bins(const uint32_t *masses, size_t bins, int64_t scale, double *positions,
                       int64_t *levels) {
    size_t count = 0;
    int64_t level = 0;
    levels[0] = 0;
    for (size_t bin = 0; bin < bins; bin++) {
        level += masses[bin] * scale;
        positions[count] = (double)bin;
        levels[count + 1] = level;
        count += masses[bin] != 0;
    }
    side_close(positions, levels, count, (double)bins);
    return (Side){.count = count, .positions = positions, .levels = levels};
}

static GyreStatus search_one(const Batch *batch, size_t index, Scratch *scratch, GyreError *error) {
    size_t bins = batch->bins;
    const uint32_t *from = batch->from + index * bins;
    const uint32_t *to = batch->to + index * bins;
    int64_t from_total = sum_masses(from, bins);
    int64_t to_total = sum_masses(to, bins);
    if (from_total == 0 || to_total == 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "all masses of `%s` are zero; give it some mass",
                    from_total == 0 ? "from" : "to");
    }
    int64_t total = common_total(from_total, to_total);
    if (total == 0) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "the totals %" PRId64 " and %" PRId64 " have no common multiple up to 2^61; "
                    "scale the masses down, or use gyre_transport_batch, which rounds them",
                    from_total, to_total);
    }
    if (scratch->positions == NULL) {
        GyreStatus status = scratch_allocate(scratch, batch, error);
        if (status != GYRE_OK) {
            return status;
        }
    }

    Problem problem = {.total = total, .cost = &scratch->cost};
    problem.from = stack_bins(from, bins, total / from_total, scratch->positions, scratch->levels);
    problem.to = stack_bins(to, bins, total / to_total, scratch->positions + bins + 1,
                            scratch->levels + bins + 1 + LEVEL_PADDING);
    batch->costs[index] = search_minimum(&problem, bracket_for_power(&problem), 0, scratch->seams).cost;
    return GYRE_OK;
}

static void solve_chunk(const Batch *batch, size_t first, Scratch *scratch, Failure *failure) {
    size_t count = batch->count - first < batch->chunk_size ? batch->count - first : batch->chunk_size;
    const uint32_t *from = batch->from + first * batch->bins;
    const uint32_t *to = batch->to + first * batch->bins;
    if (batch->method == METHOD_EIGHT_BINS) {
        batch->kernels.eight_bins(from, to, count, batch->hinges, batch->costs + first);
    } else if (batch->method == METHOD_LINEAR) {
        batch->kernels.linear(from, to, batch->bins, count, batch->costs + first);
    }

    for (size_t index = first; index < first + count; index++) {
        if (batch->method != METHOD_SEARCH && batch->costs[index] != COST_DECLINED) {
            continue;
        }
        GyreError cause;
        GyreStatus status = search_one(batch, index, scratch, &cause);
        if (status != GYRE_OK) {
            failure_record(failure, status, "problem", index, &cause);
            return;
        }
    }
}

static LaneKernels kernels_for(CpuLevel level) {
#ifdef GYRE_X86
    if (level == CPU_AVX512) {
        return lane_kernels_avx512();
    }
    if (level == CPU_AVX2) {
        return lane_kernels_avx2();
    }
#endif
    (void)level;
    return lane_kernels_plain();
}

static void choose_method(Batch *batch) {
    batch->chunk_size = CHUNK_BINS / batch->bins + 1;
    if (batch->cost.kind == COST_LINEAR && batch->bins <= LINEAR_KERNEL_MOST_BINS) {
        batch->method = METHOD_LINEAR;
    } else if (batch->bins == 8) {
        batch->method = METHOD_EIGHT_BINS;
        batch->hinges[0] = 1;
        for (int k = 1; k < HINGE_COUNT; k++) {
            batch->hinges[k] = cost_price(&batch->cost, 0, k + 1) - 2 * cost_price(&batch->cost, 0, k) +
                               cost_price(&batch->cost, 0, k - 1);
        }
    } else {
        batch->method = METHOD_SEARCH;
        return;
    }
    batch->chunk_size -= batch->chunk_size % WIDEST_VECTOR;
}

static GyreStatus solve_batch(const Batch *batch, GyreError *error) {
    Failure failure = {.error = error};
    size_t threshold = batch->method == METHOD_SEARCH ? PARALLEL_SEARCH_BINS : PARALLEL_KERNEL_BINS;
    if (batch->count * batch->bins < threshold || omp_in_parallel()) {
        Scratch scratch = {0};
        for (size_t first = 0; first < batch->count; first += batch->chunk_size) {
            solve_chunk(batch, first, &scratch, &failure);
        }
        scratch_release(&scratch);
        return failure.status;
    }

#pragma omp parallel
    {
        Scratch scratch = {0};
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < batch->count; first += batch->chunk_size) {
            solve_chunk(batch, first, &scratch, &failure);
        }
        scratch_release(&scratch);
    }
    return failure.status;
}

GyreStatus gyre_transport_batch_bins(const uint32_t *from, const uint32_t *to, size_t bins, size_t count,
                                     double power, double *costs, GyreError *error) {
    if (bins == 0 || bins > MOST_BINS) {
        return FAIL(error, bins == 0 ? GYRE_ERROR_ARGUMENT : GYRE_ERROR_LIMIT,
                    "a histogram cannot have %zu bins; use 1 to %d", bins, MOST_BINS);
    }
    if (count > 0 && (from == NULL || to == NULL || costs == NULL)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "`from`, `to` or `costs` is NULL; pass an array for each");
    }

    Batch batch = {.from = from, .to = to, .bins = bins, .count = count, .costs = costs};
    GyreStatus status = cost_init_power(&batch.cost, (double)bins, power, error);
    if (status != GYRE_OK) {
        return status;
    }
    CpuLevel level = CPU_SCALAR;
    status = cpu_choose_level(&level, error);
    if (status != GYRE_OK) {
        return status;
    }

    batch.kernels = kernels_for(level);
    choose_method(&batch);
    return solve_batch(&batch, error);
}
