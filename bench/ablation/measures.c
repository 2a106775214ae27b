/* Other measures in transport's place, with the rest of the pipeline as it is. GYRE_MEASURE names one:
 *   count     transport still finds the matches, and each is worth the same
 *   rootsift  the Euclidean distance between RootSIFT descriptors finds them and prices them */
#include "engine/matching/pricing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* These put each measure on transport's scale, by the medians over true matches, so that the limits mean the
 * same. */
static const double USUAL_SCORE = 0.7;
static const float COST_A_DISTANCE = 4.64F;
static const double HALF_SCORE_COST = 1050;

static const float ROOT_LENGTH = 512;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming): the
 * linker's names */
const HistogramKernels *__real_histogram_kernels(CpuLevel level);
const HistogramKernels *__wrap_histogram_kernels(CpuLevel level);
__typeof__(histograms_search) __real_histograms_search, __wrap_histograms_search;
__typeof__(screen_new) __real_screen_new, __wrap_screen_new;
__typeof__(price_comparisons) __real_price_comparisons, __wrap_price_comparisons;

static bool measure_is(const char *name) {
    const char *measure = getenv("GYRE_MEASURE");
    return measure != NULL && strcmp(measure, name) == 0;
}

/* The bytes of the histograms hold the roots. */
static void encode_roots(const uint8_t *descriptors, size_t count, Histograms *histograms) {
    for (size_t k = 0; k < count; k++) {
        const uint8_t *descriptor = descriptors + k * SIFT_SIZE;
        float total = 1;
        for (int i = 0; i < SIFT_SIZE; i++) {
            total += (float)descriptor[i];
        }
        for (int i = 0; i < SIFT_SIZE; i++) {
            ((uint8_t *)&histograms[k])[i] =
                (uint8_t)fminf(ROOT_LENGTH * sqrtf((float)descriptor[i] / total) + 0.5F, UINT8_MAX);
        }
    }
}

static inline uint32_t cost_between(const Histograms *a, const Histograms *b) {
    int squares = 0;
    for (int i = 0; i < SIFT_SIZE; i++) {
        int16_t difference = (int16_t)(((const uint8_t *)a)[i] - ((const uint8_t *)b)[i]);
        squares += difference * difference;
    }
    return (uint32_t)(COST_A_DISTANCE * sqrtf((float)squares));
}

const HistogramKernels *__wrap_histogram_kernels(CpuLevel level) {
    static const HistogramKernels roots = {.encode = encode_roots};
    return measure_is("rootsift") ? &roots : __real_histogram_kernels(level);
}

bool __wrap_screen_new(CpuLevel level, const Histograms *targets, size_t count, Screen **result) {
    return __real_screen_new(level, targets, measure_is("rootsift") ? 0 : count, result);
}

bool __wrap_histograms_search(CpuLevel level, HistogramSearch search, const Histograms *queries, size_t count,
                              HistogramTargets targets, Nearest *nearest) {
    if (!measure_is("rootsift")) {
        return __real_histograms_search(level, search, queries, count, targets, nearest);
    }
    for (size_t i = 0; i < count; i++) {
        Nearest best = {NO_TARGET_KEY, NO_TARGET_KEY};
        for (uint32_t target = 0; target < targets.count; target++) {
            best = nearest_with(best, cost_between(&queries[i], &targets.histograms[target]) << 16 | target);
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
            double cost =
                cost_between(&comparison->histograms[i][0], &comparison->histograms[i][1]) / HALF_SCORE_COST;
            comparison->score += counts ? USUAL_SCORE : 1 / (1 + pow(cost, 3));
        }
    }
    return GYRE_OK;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming) */
