/* Other measures in transport's place, with the rest of the pipeline as it is. GYRE_MEASURE names one:
 *   count     transport still finds the matches, and each is worth the same
 *   rootsift  the Euclidean distance between RootSIFT descriptors finds them and prices them */
#include "engine/matching/pricing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* These put each measure on transport's scale, by the medians over true matches, so that the limits mean the
 * same. */
static const double USUAL_WORTH = 0.7;
static const float COST_A_DISTANCE = 4.64F;
static const double HALF_WORTH_COST = 1050;

static const float ROOT_LENGTH = 512;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming): the
 * linker's names */
const RingKernels *__real_ring_kernels(CpuLevel level);
const RingKernels *__wrap_ring_kernels(CpuLevel level);
__typeof__(rings_search) __real_rings_search, __wrap_rings_search;
__typeof__(price_comparisons) __real_price_comparisons, __wrap_price_comparisons;

static bool measure_is(const char *name) {
    const char *measure = getenv("GYRE_MEASURE");
    return measure != NULL && strcmp(measure, name) == 0;
}

/* The bytes of the rings hold the roots. */
static void encode_roots(const uint8_t *descriptors, size_t count, Rings *rings) {
    for (size_t k = 0; k < count; k++) {
        const uint8_t *descriptor = descriptors + k * SIFT_SIZE;
        float total = 1;
        for (int i = 0; i < SIFT_SIZE; i++) {
            total += (float)descriptor[i];
        }
        for (int i = 0; i < SIFT_SIZE; i++) {
            ((uint8_t *)&rings[k])[i] =
                (uint8_t)fminf(ROOT_LENGTH * sqrtf((float)descriptor[i] / total) + 0.5F, UINT8_MAX);
        }
    }
}

static inline uint32_t cost_between(const Rings *a, const Rings *b) {
    int squares = 0;
    for (int i = 0; i < SIFT_SIZE; i++) {
        int16_t difference = (int16_t)(((const uint8_t *)a)[i] - ((const uint8_t *)b)[i]);
        squares += difference * difference;
    }
    return (uint32_t)(COST_A_DISTANCE * sqrtf((float)squares));
}

const RingKernels *__wrap_ring_kernels(CpuLevel level) {
    static const RingKernels roots = {.encode = encode_roots};
    return measure_is("rootsift") ? &roots : __real_ring_kernels(level);
}

bool __wrap_rings_search(CpuLevel level, RingSearch search, const Rings *queries, size_t count,
                         const Rings *targets, size_t target_count, Nearest *nearest) {
    if (!measure_is("rootsift")) {
        return __real_rings_search(level, search, queries, count, targets, target_count, nearest);
    }
    for (size_t i = 0; i < count; i++) {
        Nearest best = {NO_TARGET_KEY, NO_TARGET_KEY};
        for (uint32_t target = 0; target < target_count; target++) {
            best = nearest_with(best, cost_between(&queries[i], &targets[target]) << 16 | target);
        }
        nearest[i] = best;
    }
    return true;
}

GyreStatus __wrap_price_comparisons(const GyreEngine *engine, Comparison *const *comparisons, size_t count,
                                    GyreError *error) {
    bool counts = measure_is("count");
    if (!counts && !measure_is("rootsift")) {
        return __real_price_comparisons(engine, comparisons, count, error);
    }
    for (size_t k = 0; k < count; k++) {
        Comparison *comparison = comparisons[k];
        for (size_t i = 0; i < comparison->priced_count; i++) {
            double cost = cost_between(&comparison->rings[i][0], &comparison->rings[i][1]) / HALF_WORTH_COST;
            comparison->worth += counts ? USUAL_WORTH : 1 / (1 + pow(cost, 3));
        }
    }
    return GYRE_OK;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming) */
