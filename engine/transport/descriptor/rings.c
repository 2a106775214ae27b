/* The kernels in plain C, and the layouts that all levels share. nearest_loops.h explains the cost. */
#include "engine/transport/descriptor/encode_loops.h"
#include "engine/transport/descriptor/sketch.h"

#include <stdlib.h>

enum { BIAS = 128, PLANE_BYTES = BLOCK_TARGETS * HALF_RINGS };

static inline void order(uint8_t *low, uint8_t *high) {
    uint8_t least = *low < *high ? *low : *high;
    *high = *low < *high ? *high : *low;
    *low = least;
}

static inline void sort_four(uint8_t values[4]) {
    order(&values[0], &values[1]);
    order(&values[2], &values[3]);
    order(&values[0], &values[2]);
    order(&values[1], &values[3]);
    order(&values[1], &values[2]);
}

static inline uint8_t distance(uint8_t a, uint8_t b) {
    order(&a, &b);
    return (uint8_t)(b - a);
}

/* Both arguments are planes of a block: the query is there once for each target. */
static inline void add_half_costs(const uint8_t *restrict query, const uint8_t *restrict target,
                                  uint16_t *restrict costs) {
    for (int lane = 0; lane < PLANE_BYTES; lane++) {
        uint8_t differences[RING_BINS];
#pragma GCC unroll 8
        for (int i = 0; i < RING_BINS - 1; i++) {
            differences[i] = (uint8_t)(query[i * PLANE_BYTES + lane] - target[i * PLANE_BYTES + lane] + BIAS);
        }
        differences[RING_BINS - 1] = BIAS;
        sort_four(differences);
        sort_four(differences + 4);

        int weight = (RING_BINS - 1) * PLANE_BYTES + lane;
        costs[lane] += distance(query[weight], target[weight]) + distance(differences[0], differences[7]) +
                       distance(differences[1], differences[6]) + distance(differences[2], differences[5]) +
                       distance(differences[3], differences[4]);
    }
}

static Nearest scan_blocks(const RingBlock *query, const RingBlock *blocks, size_t block_count) {
    Nearest nearest = {NO_TARGET_KEY, NO_TARGET_KEY};
    for (const RingBlock *block = blocks; block < blocks + block_count; block++) {
        uint16_t costs[PLANE_BYTES] = {0};
        add_half_costs((const uint8_t *)query->planes[0], (const uint8_t *)block->planes[0], costs);
        add_half_costs((const uint8_t *)query->planes[1], (const uint8_t *)block->planes[1], costs);
        for (int slot = 0; slot < BLOCK_TARGETS; slot++) {
            uint16_t cost = 0;
            for (int ring = 0; ring < HALF_RINGS; ring++) {
                cost += costs[slot * HALF_RINGS + ring];
            }
            nearest = nearest_with(nearest, (uint32_t)cost << 16 | (uint32_t)block->labels[slot]);
        }
    }
    return nearest;
}

static void find_nearest(const Rings *queries, size_t count, const RingBlock *blocks, size_t block_count,
                         Nearest *nearest) {
    for (size_t i = 0; i < count; i++) {
        RingBlock query;
        for (size_t slot = 0; slot < BLOCK_TARGETS; slot++) {
            ring_block_place(&query, slot, &queries[i]);
        }
        nearest[i] = scan_blocks(&query, blocks, block_count);
    }
}

_Static_assert(sizeof(Sketch) <= SCREEN_TARGET_BYTES, "the room is enough");

static inline int sketch_distance(const Sketch *a, const Sketch *b) {
    int distance = 0;
#pragma GCC unroll 1
    for (int i = 0; i < SKETCH_SIZE; i++) {
        distance += abs(((const uint8_t *)a)[i] - ((const uint8_t *)b)[i]);
    }
    return distance;
}

static void round_sketch(Sketch *sketch) {
    for (int row = 0; row < SKETCH_ROWS; row++) {
        for (int ring = 0; ring < RING_COUNT; ring++) {
            sketch->rows[row][ring] = sketch_level(row, sketch_code(row, sketch->rows[row][ring]));
        }
    }
}

static Finalists screen_one(const Rings *query, const Sketch *targets, size_t count) {
    Sketch sketch;
    sketch_of(query, &sketch);
    Sketch rounded = sketch;
    round_sketch(&rounded);
    int least = sketch_distance(&sketch, &rounded);

    /* Each is a cost, a place and a layer, a byte each. */
    uint32_t winners[SCREEN_PLACES];
    memset(winners, 0xff, sizeof winners);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t cost = (uint32_t)min_int(sketch_distance(&sketch, &targets[i]) - least, UINT8_MAX);
        uint32_t key = cost << 16 | i % SCREEN_PLACES << 8 | i / SCREEN_PLACES;
        winners[i % SCREEN_PLACES] = key < winners[i % SCREEN_PLACES] ? key : winners[i % SCREEN_PLACES];
    }

    Finalists finalists;
    for (int i = 0; i < FINALISTS; i++) {
        uint32_t best = UINT32_MAX;
        for (int place = 0; place < SCREEN_PLACES; place++) {
            best = winners[place] < best ? winners[place] : best;
        }
        finalists.targets[i] = (uint16_t)((uint8_t)best * SCREEN_PLACES + (uint8_t)(best >> 8));
        winners[(uint8_t)(best >> 8)] = UINT32_MAX;
    }
    return finalists;
}

static void screen(const Rings *queries, size_t count, const Rings *targets, size_t target_count, void *room,
                   Finalists *finalists) {
    Sketch *sketches = room;
    for (size_t i = 0; i < target_count; i++) {
        sketch_of(&targets[i], &sketches[i]);
        round_sketch(&sketches[i]);
    }
    for (size_t i = 0; i < count; i++) {
        finalists[i] = screen_one(&queries[i], sketches, target_count);
    }
}

const RingKernels *ring_kernels(CpuLevel level) {
    static const RingKernels plain = {encode, find_nearest, screen};
#ifdef GYRE_X86
    return level == CPU_AVX512 ? &ring_kernels_avx512 : level == CPU_AVX2 ? &ring_kernels_avx2 : &plain;
#else
    (void)level;
    return &plain;
#endif
}

void rings_to_blocks(const Rings *rings, size_t count, RingBlock *blocks) {
    for (size_t i = 0; i < ring_block_count(count) * BLOCK_TARGETS; i++) {
        RingBlock *block = &blocks[i / BLOCK_TARGETS];
        ring_block_place(block, i % BLOCK_TARGETS, &rings[min_size(i, count - 1)]);
        block->labels[i % BLOCK_TARGETS] = i < count ? i : NO_TARGET_KEY;
    }
}

void rings_to_masses(const Rings *rings, uint32_t masses[RING_COUNT][RING_BINS]) {
    for (int ring = 0; ring < RING_COUNT; ring++) {
        for (int bin = 0; bin < RING_BINS; bin++) {
            int above = bin < RING_BINS - 1 ? rings->sums[bin][ring] : 0;
            int below = bin > 0 ? rings->sums[bin - 1][ring] : 0;
            masses[ring][bin] = (uint32_t)(RING_MASS / RING_BINS + above - below);
        }
    }
}
