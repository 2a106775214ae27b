/* The kernels of kernels.h in plain C. Each vector level's file defines block_dots, then includes this. */
#ifndef GYRE_INDEX_WORDS_KERNEL_LOOPS_H
#define GYRE_INDEX_WORDS_KERNEL_LOOPS_H

#include "base/numbers.h"
#include "index/words/kernels.h"

#include <math.h>
#include <string.h>

static void take_root(const uint8_t *restrict descriptor, Root *restrict root) {
    int total = 1;
    for (int i = 0; i < SIFT_SIZE; i++) {
        total += descriptor[i];
    }
    float factor = ROOT_LENGTH / sqrtf((float)total);
    for (int i = 0; i < SIFT_SIZE; i++) {
        root->values[i] = (uint8_t)min_int((int)(sqrtf(descriptor[i]) * factor + 0.5F), MAX_ROOT_VALUE);
    }
}

static void whiten(const Whitening *restrict whitening, Root *restrict root) {
    enum { ROWS_AT_ONCE = 8 };
    int16_t centred[SIFT_SIZE];
    for (int i = 0; i < SIFT_SIZE; i++) {
        centred[i] = (int16_t)(root->values[i] - whitening->mean[i]);
    }
    int32_t mapped[SIFT_SIZE];
    for (int first = 0; first < SIFT_SIZE; first += ROWS_AT_ONCE) {
        int32_t sums[ROWS_AT_ONCE] = {0};
        for (int i = 0; i < SIFT_SIZE; i++) {
#pragma GCC unroll 8
            for (int row = 0; row < ROWS_AT_ONCE; row++) {
                sums[row] += whitening->rows[first + row][i] * centred[i];
            }
        }
        memcpy(mapped + first, sums, sizeof sums);
    }

    int64_t squares = 1;
    for (int i = 0; i < SIFT_SIZE; i++) {
        squares += (int64_t)mapped[i] * mapped[i];
    }
    float factor = WHITENED_LENGTH / sqrtf((float)squares);
    for (int i = 0; i < SIFT_SIZE; i++) {
        root->values[i] = (uint8_t)max_int((int)((float)mapped[i] * factor + (WHITENED_MIDDLE + 0.5F)), 0);
    }
}

static void nearest(const CentreBlock *blocks, int count, const Root *point, int wanted, CentreKey *keys) {
    _Alignas(64) CentreKey all[MAX_CENTRES];
    for (int first = 0; first < count; first += BLOCK_CENTRES) {
        const CentreBlock *block = &blocks[first / BLOCK_CENTRES];
        _Alignas(64) int32_t dots[BLOCK_CENTRES];
        block_dots(block, point, dots);
        for (int i = 0; i < BLOCK_CENTRES; i++) {
            all[first + i] = (block->squares[i] - 2 * dots[i]) * MAX_CENTRES + first + i;
        }
    }

    /* Counted from just past the last one taken, the keys up to that one wrap around to the far end. */
    uint32_t floor = (uint32_t)INT32_MIN;
    for (int k = 0; k < wanted; k++) {
        uint32_t least = UINT32_MAX;
        for (int i = 0; i < count; i++) {
            uint32_t above = (uint32_t)all[i] - floor;
            least = above < least ? above : least;
        }
        keys[k] = (CentreKey)(floor + least);
        floor += least + 1;
    }
}

static void add_residual(const Root *restrict point, const Root *restrict centre,
                         const int32_t *restrict flips, int32_t *restrict residual) {
    for (int i = 0; i < CODE_BITS; i++) {
        residual[i] += flips[i] * (point->values[i] - centre->values[i]);
    }
}

static inline void butterflies(const int32_t *restrict from, int32_t *restrict to) {
    for (int i = 0; i < CODE_BITS / 2; i++) {
        to[2 * i] = from[i] + from[i + CODE_BITS / 2];
        to[2 * i + 1] = from[i] - from[i + CODE_BITS / 2];
    }
}

static Code encode_residual(int32_t *restrict residual) {
    _Static_assert(CODE_BITS == 1 << 7, "seven steps");
    _Alignas(64) int32_t turned[CODE_BITS];
    butterflies(residual, turned);
    for (int steps = 1; steps < 7; steps += 2) {
        butterflies(turned, residual);
        butterflies(residual, turned);
    }

    /* The product gathers the low bits of eight bytes in its top one. */
    uint8_t signs[CODE_BITS];
    for (int i = 0; i < CODE_BITS; i++) {
        signs[i] = turned[i] > 0;
    }
    Code code = {0};
    for (int i = 0; i < CODE_BITS; i += 8) {
        uint64_t eight;
        memcpy(&eight, signs + i, sizeof eight);
        code.bits[i / 64] |= eight * 0x0102040810204080U >> 56 << i % 64;
    }
    return code;
}

static void vote(Code code, const Code *codes, const uint32_t *images, size_t count,
                 const float votes[CODE_BITS + 1], float *scores) {
    for (size_t i = 0; i < count; i++) {
        int differing = __builtin_popcountll(code.bits[0] ^ codes[i].bits[0]) +
                        __builtin_popcountll(code.bits[1] ^ codes[i].bits[1]);
        scores[images[i]] += votes[differing];
    }
}

#define WORD_KERNEL_TABLE                                                                                    \
    { take_root, whiten, nearest, add_residual, encode_residual, vote }

#endif
