/* SIFT descriptors as sixteen circular histograms of equal mass, and the search for the cheapest transport
 * among many of them. docs/matching.md explains the encoding. */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_RINGS_H
#define GYRE_TRANSPORT_DESCRIPTOR_RINGS_H

#include "base/cpu.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    RING_COUNT = 16,
    RING_BINS = 8,
    RING_MASS = 1024,
    RING_SUM_LIMIT = 63, /* so that the difference of two sums fits in a byte */
    BLOCK_TARGETS = 8,
    HALF_RINGS = RING_COUNT / 2,
    MAX_TARGETS = 65535
};

typedef struct {
    int8_t sums[RING_BINS - 1][RING_COUNT]; /* running sums of each ring's mass above the even floor */
    uint8_t weights[RING_COUNT];            /* how much gradient each cell had */
} Rings;

/* Targets side by side, so that a vector holds the same number of eight rings of several of them. */
typedef struct {
    _Alignas(64) uint8_t planes[2][RING_BINS][BLOCK_TARGETS][HALF_RINGS];
    uint64_t labels[BLOCK_TARGETS]; /* each one's number; NO_TARGET_KEY where the last block has none */
} RingBlock;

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

/* The screen lays the targets out in layers of SCREEN_PLACES, and finds the cheapest at each place. The
 * cheapest of those are the finalists. Ties go to the earlier layer, and to the earlier place. */
enum {
    SCREEN_PLACES = 64,
    STRIP_TARGETS = 2 * SCREEN_PLACES,
    FINALISTS = BLOCK_TARGETS,
    MOST_SCREENED = 2048, /* at once, so that more targets get more finalists */
    SCREEN_TARGET_BYTES = 80
};

typedef struct {
    uint16_t targets[FINALISTS]; /* in no order */
} Finalists;

static inline size_t strip_count(size_t target_count) {
    return (target_count + STRIP_TARGETS - 1) / STRIP_TARGETS;
}

/* One table for each vector level. All levels give the same bits. */
typedef struct {
    /* From descriptors of 16 cells of 8 bins each. */
    void (*encode)(const uint8_t *descriptors, size_t count, Rings *rings);

    /* The cost of a pair is, summed over the rings, the least linear cost of transport in bins times units of
     * mass, plus the difference of the weights. */
    void (*find_nearest)(const Rings *queries, size_t count, const RingBlock *blocks, size_t block_count,
                         Nearest *nearest);

    /* For STRIP_TARGETS to MOST_SCREENED targets, by the costs of sketch.h. `room` is aligned for a vector, and
     * has SCREEN_TARGET_BYTES for each target of whole strips. */
    void (*screen)(const Rings *queries, size_t count, const Rings *targets, size_t target_count, void *room,
                   Finalists *finalists);
} RingKernels;

const RingKernels *ring_kernels(CpuLevel level);

extern const RingKernels ring_kernels_avx2;
extern const RingKernels ring_kernels_avx512;

static inline size_t ring_block_count(size_t target_count) {
    return (target_count + BLOCK_TARGETS - 1) / BLOCK_TARGETS;
}

static inline void ring_block_place(RingBlock *block, size_t slot, const Rings *rings) {
#pragma GCC unroll 16
    for (int i = 0; i < 2 * RING_BINS; i++) {
        memcpy(block->planes[i % 2][i / 2][slot], (const uint8_t *)rings + i * HALF_RINGS, HALF_RINGS);
    }
}

void rings_to_blocks(const Rings *rings, size_t count, RingBlock *blocks);

/* The histograms that the sums stand for, as the solver takes them. Each adds up to RING_MASS. */
void rings_to_masses(const Rings *rings, uint32_t masses[RING_COUNT][RING_BINS]);

#endif
