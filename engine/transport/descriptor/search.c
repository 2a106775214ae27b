#include "engine/transport/descriptor/search.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>

/* With fewer targets, pricing them all is as quick as the screen and its finalists. */
enum { FEWEST_SCREENED = 128, QUERIES_AT_ONCE = 64 };

static inline uint8_t centred_byte(int value) {
    return (uint8_t)clamp_int(value + 128, 0, UINT8_MAX);
}

/* A ring's weight, the two phases of its first harmonic, and the phase of its second harmonic that lies
 * along the keypoint's own direction. Square waves stand in for sines. */
static Sketch sketch_of(const Rings *rings) {
    const int8_t(*sums)[RING_COUNT] = rings->sums;
    Sketch sketch;
#pragma omp simd
    for (int ring = 0; ring < RING_COUNT; ring++) {
        int first = sums[0][ring] + sums[1][ring] + sums[4][ring] + sums[5][ring];
        int second = sums[2][ring] + sums[3][ring] + sums[6][ring];
        sketch.rows[0][ring] = rings->weights[ring];
        sketch.rows[1][ring] = centred_byte(sums[1][ring] + sums[2][ring] - sums[5][ring] - sums[6][ring]);
        sketch.rows[2][ring] = centred_byte(sums[0][ring] - sums[3][ring] - sums[4][ring]);
        sketch.rows[3][ring] = centred_byte((first - second) / 2);
    }
    return sketch;
}

static void sketch_blocks(const Rings *rings, size_t count, SketchBlock *blocks) {
    for (size_t i = 0; i < ring_block_count(count) * BLOCK_TARGETS; i++) {
        SketchBlock *block = &blocks[i / BLOCK_TARGETS];
        Sketch sketch = sketch_of(&rings[min_size(i, count - 1)]);
        for (int plane = 0; plane < 2 * SKETCH_ROWS; plane++) {
            memcpy(block->planes[plane][i % BLOCK_TARGETS], (const uint8_t *)&sketch + plane * HALF_RINGS,
                   HALF_RINGS);
        }
        block->labels[i % BLOCK_TARGETS] = i < count ? i : NO_TARGET_KEY;
    }
}

/* There are enough targets for every place to have its two. */
static void gather_finalists(const Finalists *finalists, const Rings *targets, RingBlock blocks[2]) {
    for (size_t slot = 0; slot < BLOCK_TARGETS; slot++) {
        const uint32_t keys[2] = {finalists->places[slot].best, finalists->places[slot].second};
        for (int i = 0; i < 2; i++) {
            ring_block_place(&blocks[i], slot, &targets[key_target(keys[i])]);
            blocks[i].labels[slot] = (uint64_t)key_target(keys[i]);
        }
    }
}

static bool search_screened(const RingKernels *kernels, const Rings *queries, size_t count,
                            const Rings *targets, size_t target_count, Nearest *nearest) {
    SketchBlock *blocks = array_new(ring_block_count(target_count), sizeof *blocks);
    if (blocks == NULL) {
        return false;
    }
    sketch_blocks(targets, target_count, blocks);
    for (size_t first = 0; first < count; first += QUERIES_AT_ONCE) {
        size_t size = min_size(QUERIES_AT_ONCE, count - first);
        Sketch sketches[QUERIES_AT_ONCE];
        Finalists finalists[QUERIES_AT_ONCE];
        for (size_t i = 0; i < size; i++) {
            sketches[i] = sketch_of(&queries[first + i]);
        }
        kernels->screen(sketches, size, blocks, ring_block_count(target_count), finalists);
        for (size_t i = 0; i < size; i++) {
            RingBlock gathered[2];
            gather_finalists(&finalists[i], targets, gathered);
            kernels->find_nearest(&queries[first + i], 1, gathered, 2, &nearest[first + i]);
        }
    }
    free(blocks);
    return true;
}

bool rings_search(CpuLevel level, RingSearch search, const Rings *queries, size_t count, const Rings *targets,
                  size_t target_count, Nearest *nearest) {
    const RingKernels *kernels = ring_kernels(level);
    if (search == SEARCH_SCREENED && target_count >= FEWEST_SCREENED) {
        return search_screened(kernels, queries, count, targets, target_count, nearest);
    }
    RingBlock *blocks = array_new(ring_block_count(target_count), sizeof *blocks);
    if (blocks == NULL) {
        return false;
    }
    rings_to_blocks(targets, target_count, blocks);
    kernels->find_nearest(queries, count, blocks, ring_block_count(target_count), nearest);
    free(blocks);
    return true;
}
