/* SIFT descriptors as sixteen circular histograms of equal mass, and the search for the cheapest transport
 * among many of them. docs/matching.md explains the encoding. */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_HISTOGRAMS_H
#define GYRE_TRANSPORT_DESCRIPTOR_HISTOGRAMS_H

#include "base/cpu.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    CELL_COUNT = 16,
    CELL_BINS = 8,
    CELL_MASS = 1024,
    RUNNING_SUM_LIMIT = 63, /* so that the difference of two sums fits in a byte */
    BLOCK_TARGETS = 8,
    HALF_CELLS = CELL_COUNT / 2,
    MAX_TARGETS = 65535
};

typedef struct {
    int8_t sums[CELL_BINS - 1][CELL_COUNT]; /* running sums of each cell's mass above the even floor */
    uint8_t weights[CELL_COUNT];            /* how much gradient each cell had */
} Histograms;

/* Targets side by side, so that a vector holds the same number of eight histograms of several of them. */
typedef struct {
    _Alignas(64) uint8_t planes[2][CELL_BINS][BLOCK_TARGETS][HALF_CELLS];
    uint64_t labels[BLOCK_TARGETS]; /* each one's number; NO_TARGET_KEY where the last block has none */
} HistogramBlock;

/* A key is a cost in its high half and a target's number in its low one, so the least key is the cheapest. */
#define NO_TARGET_KEY UINT32_MAX

typedef struct {
    uint32_t best, second; /* keys */
} Nearest;

static inline int key_cost(uint32_t key) {
    return (int)(key >> 16);
}

static inline int key_target(uint32_t key) {
    return (int)(key & 0xffff);
}

static inline Nearest nearest_with(Nearest nearest, uint32_t key) {
    uint32_t loser = key > nearest.best ? key : nearest.best;
    return (Nearest){key < nearest.best ? key : nearest.best,
                     loser < nearest.second ? loser : nearest.second};
}

/* The screen takes the targets in layers of SCREEN_PLACES, and finds the cheapest at each place, by the costs
 * of sketch.h. The cheapest of those are the finalists. Ties go to the earlier layer, and to the earlier
 * place. */
enum { SCREEN_PLACES = 64, FINALISTS = BLOCK_TARGETS, MOST_LAYERS = 32 };

typedef struct {
    const Histograms *targets;
    const uint32_t *order; /* their numbers, layer by layer. One may come twice, at the same place */
    size_t layer_count;
    uint8_t *sketches; /* aligned for a vector, with the kernels' `layer_bytes` for each layer */
} Layers;

/* One table for each vector level. All levels give the same bits. */
typedef struct {
    /* From descriptors of 16 cells of 8 bins each. */
    void (*encode)(const uint8_t *descriptors, size_t count, Histograms *histograms);

    /* The cost of a pair is, summed over the histograms, the least linear cost of transport in bins times
     * units of mass, plus the difference of the weights. */
    void (*find_nearest)(const Histograms *queries, size_t count, const HistogramBlock *blocks,
                         size_t block_count, Nearest *nearest);

    size_t layer_bytes;
    void (*sketch_layers)(const Layers *layers);

    /* For each of the `chosen` queries, prices its finalists among at most MOST_LAYERS, and enters them in
     * its `nearest`. */
    void (*screen)(const Histograms *queries, const uint32_t *chosen, size_t count, const Layers *layers,
                   Nearest *nearest);
} HistogramKernels;

const HistogramKernels *histogram_kernels(CpuLevel level);

extern const HistogramKernels histogram_kernels_avx2;
extern const HistogramKernels histogram_kernels_avx512;

static inline size_t histogram_block_count(size_t target_count) {
    return (target_count + BLOCK_TARGETS - 1) / BLOCK_TARGETS;
}

static inline void histogram_block_place(HistogramBlock *block, size_t slot, const Histograms *histograms) {
#pragma GCC unroll 16
    for (int i = 0; i < 2 * CELL_BINS; i++) {
        memcpy(block->planes[i % 2][i / 2][slot], (const uint8_t *)histograms + i * HALF_CELLS, HALF_CELLS);
    }
}

void histograms_to_blocks(const Histograms *histograms, size_t count, HistogramBlock *blocks);

/* The histograms that the sums stand for, as the solver takes them. Each adds up to CELL_MASS. */
void histograms_to_masses(const Histograms *histograms, uint32_t masses[CELL_COUNT][CELL_BINS]);

#endif
