/* Usage: nearest_descriptors exhaustive|screened QUERIES TARGETS [SECONDS].
 * Both files hold descriptors of 128 bytes each.
 * Prints each query's cheapest target with the two least costs; or, given a time to run for, the nanoseconds
 * that a pair takes at best. */
#include "base/clock.h"
#include "base/memory.h"
#include "engine/transport/descriptor/search.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Histograms *load(const HistogramKernels *kernels, const char *path, size_t *count) {
    static uint8_t descriptors[MAX_TARGETS][CELL_COUNT * CELL_BINS];
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        perror(path);
        return NULL;
    }
    *count = fread(descriptors, sizeof *descriptors, MAX_TARGETS, file);
    fclose(file);
    Histograms *histograms = array_new(*count, sizeof *histograms);
    if (histograms != NULL) {
        kernels->encode((const uint8_t *)descriptors, *count, histograms);
    }
    return histograms;
}

int main(int count, char **words) {
    static Nearest nearest[MAX_TARGETS];
    CpuLevel level;
    if (count < 4 || cpu_choose_level(&level, NULL) != GYRE_OK) {
        fputs("usage: [GYRE_CPU=LEVEL] nearest_descriptors exhaustive|screened QUERIES TARGETS [SECONDS]\n",
              stderr);
        return EXIT_FAILURE;
    }
    const HistogramKernels *kernels = histogram_kernels(level);
    HistogramSearch search = strcmp(words[1], "screened") == 0 ? SEARCH_SCREENED : SEARCH_EXHAUSTIVE;
    size_t query_count = 0;
    size_t target_count = 0;
    Histograms *queries = load(kernels, words[2], &query_count);
    Histograms *targets = load(kernels, words[3], &target_count);
    bool is_sound = queries != NULL && targets != NULL;

    double best = INFINITY;
    for (double end = clock_seconds() + (count > 4 ? strtod(words[4], NULL) : 0);
         is_sound && (best == INFINITY || clock_seconds() < end);) {
        double start = clock_seconds();
        is_sound = histograms_search(level, search, queries, query_count,
                                     (HistogramTargets){targets, target_count, NULL}, nearest);
        best = fmin(best, clock_seconds() - start);
    }
    if (is_sound && count > 4) {
        printf("%s %g\n", cpu_level_name(level), 1e9 * best / (double)(query_count * target_count));
    }
    for (size_t i = 0; is_sound && count == 4 && i < query_count; i++) {
        printf("%d %d %d\n", key_target(nearest[i].best), key_cost(nearest[i].best),
               key_cost(nearest[i].second));
    }
    free(queries);
    free(targets);
    return is_sound ? EXIT_SUCCESS : EXIT_FAILURE;
}
