/* Usage: nearest_descriptors QUERIES TARGETS [SECONDS]. Both files hold descriptors of 128 bytes each.
 * Prints each query's cheapest target with the two least costs; or, given a time to run for, the nanoseconds
 * that a pair takes at best. */
#include "base/clock.h"
#include "base/memory.h"
#include "engine/transport/descriptor/rings.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static Rings *load(const RingKernels *kernels, const char *path, size_t *count) {
    static uint8_t descriptors[MAX_TARGETS][RING_COUNT * RING_BINS];
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        perror(path);
        return NULL;
    }
    *count = fread(descriptors, sizeof *descriptors, MAX_TARGETS, file);
    fclose(file);
    Rings *rings = array_new(*count, sizeof *rings);
    if (rings != NULL) {
        kernels->encode((const uint8_t *)descriptors, *count, rings);
    }
    return rings;
}

int main(int count, char **words) {
    static RingBlock blocks[MAX_TARGETS / BLOCK_TARGETS + 1];
    static Nearest nearest[MAX_TARGETS];
    CpuLevel level;
    if (count < 3 || cpu_choose_level(&level, NULL) != GYRE_OK) {
        fputs("usage: [GYRE_CPU=LEVEL] nearest_descriptors QUERIES TARGETS [SECONDS]\n", stderr);
        return EXIT_FAILURE;
    }
    const RingKernels *kernels = ring_kernels(level);
    size_t query_count = 0;
    size_t target_count = 0;
    Rings *queries = load(kernels, words[1], &query_count);
    Rings *targets = load(kernels, words[2], &target_count);
    bool loaded = queries != NULL && targets != NULL;

    double best = INFINITY;
    for (double end = clock_seconds() + (count > 3 ? strtod(words[3], NULL) : 0);
         loaded && (best == INFINITY || clock_seconds() < end);) {
        double start = clock_seconds();
        rings_to_blocks(targets, target_count, blocks);
        kernels->find_nearest(queries, query_count, blocks, ring_block_count(target_count), nearest);
        best = fmin(best, clock_seconds() - start);
    }
    if (loaded && count > 3) {
        printf("%s %g\n", cpu_level_name(level), 1e9 * best / (double)(query_count * target_count));
    }
    for (size_t i = 0; loaded && count == 3 && i < query_count; i++) {
        printf("%d %d %d\n", key_target(nearest[i].best), key_cost(nearest[i].best),
               key_cost(nearest[i].second));
    }
    free(queries);
    free(targets);
    return loaded ? EXIT_SUCCESS : EXIT_FAILURE;
}
