/* The kernels in plain C, and the layouts that all levels share. nearest_loops.h explains the cost. */
#include "engine/transport/descriptor/encode_loops.h"
#include "engine/transport/descriptor/sketch.h"

#include <stdlib.h>

enum { BIAS = 128, PLANE_BYTES = BLOCK_TARGETS * HALF_CELLS };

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
        uint8_t differences[CELL_BINS];
#pragma GCC unroll 8
        for (int i = 0; i < CELL_BINS - 1; i++) {
            differences[i] = (uint8_t)(query[i * PLANE_BYTES + lane] - target[i * PLANE_BYTES + lane] + BIAS);
        }
        differences[CELL_BINS - 1] = BIAS;
        sort_four(differences);
        sort_four(differences + 4);

        int weight = (CELL_BINS - 1) * PLANE_BYTES + lane;
        costs[lane] += distance(query[weight], target[weight]) + distance(differences[0], differences[7]) +
                       distance(differences[1], differences[6]) + distance(differences[2], differences[5]) +
                       distance(differences[3], differences[4]);
    }
}

static Nearest scan_blocks(const HistogramBlock *query, const HistogramBlock *blocks, size_t block_count) {
    Nearest nearest = {NO_TARGET_KEY, NO_TARGET_KEY};
    for (const HistogramBlock *block = blocks; block < blocks + block_count; block++) {
        uint16_t costs[PLANE_BYTES] = {0};
        add_half_costs((const uint8_t *)query->planes[0], (const uint8_t *)block->planes[0], costs);
        add_half_costs((const uint8_t *)query->planes[1], (const uint8_t *)block->planes[1], costs);
        for (int slot = 0; slot < BLOCK_TARGETS; slot++) {
            uint16_t cost = 0;
            for (int cell = 0; cell < HALF_CELLS; cell++) {
                cost += costs[slot * HALF_CELLS + cell];
            }
            nearest = nearest_with(nearest, (uint32_t)cost << 16 | (uint32_t)block->labels[slot]);
        }
    }
    return nearest;
}

static void find_nearest(const Histograms *queries, size_t count, const HistogramBlock *blocks,
                         size_t block_count, Nearest *nearest) {
    for (size_t i = 0; i < count; i++) {
        HistogramBlock query;
        for (size_t slot = 0; slot < BLOCK_TARGETS; slot++) {
            histogram_block_place(&query, slot, &queries[i]);
        }
        nearest[i] = scan_blocks(&query, blocks, block_count);
    }
}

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
        for (int cell = 0; cell < CELL_COUNT; cell++) {
            sketch->rows[row][cell] = sketch_level(row, sketch_code(row, sketch->rows[row][cell]));
        }
    }
}

static void sketch_layers(const Layers *layers) {
    Sketch *sketches = (Sketch *)layers->sketches;
    for (size_t i = 0; i < layers->layer_count * SCREEN_PLACES; i++) {
        sketch_of(&layers->targets[layers->order[i]], &sketches[i]);
        round_sketch(&sketches[i]);
    }
}

static void gather_finalists(const Histograms *query, const Layers *layers, HistogramBlock *finalists) {
    const Sketch *targets = (const Sketch *)layers->sketches;
    Sketch sketch;
    sketch_of(query, &sketch);
    Sketch rounded = sketch;
    round_sketch(&rounded);
    int least = sketch_distance(&sketch, &rounded);

    /* Each is a cost, a place and a layer, a byte each. */
    uint32_t winners[SCREEN_PLACES];
    memset(winners, 0xff, sizeof winners);
    for (uint32_t i = 0; i < layers->layer_count * SCREEN_PLACES; i++) {
        uint32_t cost = (uint32_t)min_int(sketch_distance(&sketch, &targets[i]) - least, UINT8_MAX);
        uint32_t key = cost << 16 | i % SCREEN_PLACES << 8 | i / SCREEN_PLACES;
        winners[i % SCREEN_PLACES] = key < winners[i % SCREEN_PLACES] ? key : winners[i % SCREEN_PLACES];
    }

    for (size_t i = 0; i < FINALISTS; i++) {
        uint32_t best = UINT32_MAX;
        for (int place = 0; place < SCREEN_PLACES; place++) {
            best = winners[place] < best ? winners[place] : best;
        }
        uint32_t target = layers->order[(uint8_t)best * SCREEN_PLACES + (uint8_t)(best >> 8)];
        histogram_block_place(finalists, i, &layers->targets[target]);
        finalists->labels[i] = target;
        winners[(uint8_t)(best >> 8)] = UINT32_MAX;
    }
}

static void screen(const Histograms *queries, const uint32_t *chosen, size_t count, const Layers *layers,
                   Nearest *nearest) {
    for (const uint32_t *query = chosen; query < chosen + count; query++) {
        HistogramBlock finalists;
        Nearest found;
        gather_finalists(&queries[*query], layers, &finalists);
        find_nearest(&queries[*query], 1, &finalists, 1, &found);
        nearest[*query] = nearest_with(nearest_with(nearest[*query], found.best), found.second);
    }
}

const HistogramKernels *histogram_kernels(CpuLevel level) {
    static const HistogramKernels plain = {encode, find_nearest, SCREEN_PLACES * sizeof(Sketch),
                                           sketch_layers, screen};
#ifdef GYRE_X86
    return level == CPU_AVX512 ? &histogram_kernels_avx512
           : level == CPU_AVX2 ? &histogram_kernels_avx2
                               : &plain;
#else
    (void)level;
    return &plain;
#endif
}

void histograms_to_blocks(const Histograms *histograms, size_t count, HistogramBlock *blocks) {
    for (size_t i = 0; i < histogram_block_count(count) * BLOCK_TARGETS; i++) {
        HistogramBlock *block = &blocks[i / BLOCK_TARGETS];
        histogram_block_place(block, i % BLOCK_TARGETS, &histograms[min_size(i, count - 1)]);
        block->labels[i % BLOCK_TARGETS] = i < count ? i : NO_TARGET_KEY;
    }
}

void histograms_to_masses(const Histograms *histograms, uint32_t masses[CELL_COUNT][CELL_BINS]) {
    for (int cell = 0; cell < CELL_COUNT; cell++) {
        for (int bin = 0; bin < CELL_BINS; bin++) {
            int above = bin < CELL_BINS - 1 ? histograms->sums[bin][cell] : 0;
            int below = bin > 0 ? histograms->sums[bin - 1][cell] : 0;
            masses[cell][bin] = (uint32_t)(CELL_MASS / CELL_BINS + above - below);
        }
    }
}
