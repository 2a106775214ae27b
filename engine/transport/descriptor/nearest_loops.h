/* The search, for the including file's Bytes and its operations on them.
 *
 * With D the differences of two histograms' running sums (the eighth is 0), the cost of a shift t is the sum
 * of |D[i] - t|, and the paper's bisection ends at their median. There it is the upper four less the lower
 * four: sort two groups of four, and add |a[i] - b[3 - i]|. A byte lane holds one cell. */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_NEAREST_LOOPS_H
#define GYRE_TRANSPORT_DESCRIPTOR_NEAREST_LOOPS_H

#include "base/numbers.h"
#include "engine/transport/descriptor/histograms.h"

#include <string.h>

enum {
    VECTOR_TARGETS = sizeof(Bytes) / HALF_CELLS,
    BLOCK_VECTORS = BLOCK_TARGETS / VECTOR_TARGETS,
    /* A tile of targets stays in the first-level cache while a group of queries passes over it. */
    TILE_BLOCKS = 24,
    GROUP_QUERIES = 32,
    /* Added to the query's sums, so that every difference is an unsigned byte. */
    BIAS = 128
};

typedef uint64_t Words __attribute__((vector_size(sizeof(Bytes)), may_alias));

typedef struct {
    Words best, second;
} Leaders;

static inline Leaders leaders_with(Leaders leaders, Words costs, const uint64_t *labels) {
    Bytes keys = (Bytes)(costs << 16 | *(const Words *)labels);
    return (Leaders){(Words)keys_min((Bytes)leaders.best, keys),
                     (Words)keys_min((Bytes)leaders.second, keys_max((Bytes)leaders.best, keys))};
}

static inline Bytes repeat_eight(const uint8_t *bytes) {
    uint64_t eight;
    memcpy(&eight, bytes, sizeof eight);
    return (Bytes)((Words){0} + eight);
}

static inline void order(Bytes *low, Bytes *high) {
    Bytes least = bytes_min(*low, *high);
    *high = bytes_max(*low, *high, least);
    *low = least;
}

static inline void sort_four(Bytes values[4]) {
    order(&values[0], &values[1]);
    order(&values[2], &values[3]);
    order(&values[0], &values[2]);
    order(&values[1], &values[3]);
    order(&values[1], &values[2]);
}

/* The costs of each run of eight lanes. The target's bins are `stride` apart. */
static inline Words half_costs(const Bytes query[CELL_BINS], const Bytes *target, int stride) {
    Bytes differences[CELL_BINS];
#pragma GCC unroll 8
    for (int i = 0; i < CELL_BINS - 1; i++) {
        differences[i] = query[i] - target[i * stride];
    }
    differences[CELL_BINS - 1] = (Bytes){0} + (uint8_t)BIAS;
    sort_four(differences);
    sort_four(differences + 4);

    Words costs = (Words)bytes_distance(query[CELL_BINS - 1], target[(CELL_BINS - 1) * stride]);
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        costs += (Words)bytes_distance(differences[i], differences[CELL_BINS - 1 - i]);
    }
    return costs;
}

static inline Leaders scan_tile(const Histograms *histograms, const HistogramBlock *blocks, size_t count,
                                Leaders leaders) {
    Bytes query[2][CELL_BINS];
#pragma GCC unroll 16
    for (int i = 0; i < 2 * CELL_BINS; i++) {
        query[i % 2][i / 2] = repeat_eight((const uint8_t *)histograms + i * HALF_CELLS) +
                              (uint8_t)(i / 2 < CELL_BINS - 1 ? BIAS : 0);
    }

    for (const HistogramBlock *block = blocks; block < blocks + count; block++) {
        for (int first = 0; first < BLOCK_TARGETS; first += VECTOR_TARGETS) {
            Words costs = half_costs(query[0], (const Bytes *)block->planes[0][0][first], BLOCK_VECTORS) +
                          half_costs(query[1], (const Bytes *)block->planes[1][0][first], BLOCK_VECTORS);
            leaders = leaders_with(leaders, costs, &block->labels[first]);
        }
    }
    return leaders;
}

static inline Nearest best_two(const Leaders *leaders) {
    Nearest nearest = {NO_TARGET_KEY, NO_TARGET_KEY};
    for (int lane = 0; lane < VECTOR_TARGETS; lane++) {
        uint32_t best = (uint32_t)leaders->best[lane];
        uint32_t second = (uint32_t)leaders->second[lane];
        uint32_t loser = best > nearest.best ? best : nearest.best;
        second = second < loser ? second : loser;
        nearest.best = best < nearest.best ? best : nearest.best;
        nearest.second = second < nearest.second ? second : nearest.second;
    }
    return nearest;
}

static void find_nearest(const Histograms *queries, size_t count, const HistogramBlock *blocks,
                         size_t block_count, Nearest *nearest) {
    for (size_t first = 0; first < count; first += GROUP_QUERIES) {
        size_t size = min_size(GROUP_QUERIES, count - first);
        Leaders leaders[GROUP_QUERIES];
        memset(leaders, 0xff, size * sizeof *leaders);
        for (size_t tile = 0; tile < block_count; tile += TILE_BLOCKS) {
            for (size_t i = 0; i < size; i++) {
                leaders[i] = scan_tile(&queries[first + i], blocks + tile,
                                       min_size(TILE_BLOCKS, block_count - tile), leaders[i]);
            }
        }
        for (size_t i = 0; i < size; i++) {
            nearest[first + i] = best_two(&leaders[i]);
        }
    }
}

#endif
