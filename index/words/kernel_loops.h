/* The kernels of kernels.h in plain C. Each vector level's file defines block_dots, then includes this. */
#ifndef GYRE_INDEX_WORDS_KERNEL_LOOPS_H
#define GYRE_INDEX_WORDS_KERNEL_LOOPS_H

#include "base/numbers.h"
#include "base/vectors.h"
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
    _Alignas(64) int32_t dots[SIFT_SIZE];
    for (int first = 0; first < SIFT_SIZE; first += BLOCK_CENTRES) {
        block_dots(&whitening->rows[first / BLOCK_CENTRES], root, dots + first);
    }
    /* The lowest bits go, so that the sum of the squares fits. */
    int16_t mapped[SIFT_SIZE];
    int32_t squares = 1;
    for (int i = 0; i < SIFT_SIZE; i++) {
        mapped[i] = (int16_t)((int16_t)(dots[i] - whitening->mapped_mean[i]) / 16);
        squares += mapped[i] * mapped[i];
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
        block_dots(&block->values, point, dots);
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
                         Residual *restrict residual) {
    for (int i = 0; i < CODE_BITS; i++) {
        residual->values[i] += (uint16_t)(point->values[i] - centre->values[i]);
    }
}

typedef uint16_t Eight __attribute__((vector_size(8 * sizeof(uint16_t)), may_alias));

static inline Eight hadamard_of_eight(Eight x) {
    enum { MINUS = UINT16_MAX };
    x = SHUFFLE(Eight, x, x, 1, 0, 3, 2, 5, 4, 7, 6) + x * (Eight){1, MINUS, 1, MINUS, 1, MINUS, 1, MINUS};
    x = SHUFFLE(Eight, x, x, 2, 3, 0, 1, 6, 7, 4, 5) + x * (Eight){1, 1, MINUS, MINUS, 1, 1, MINUS, MINUS};
    return SHUFFLE(Eight, x, x, 4, 5, 6, 7, 0, 1, 2, 3) + x * (Eight){1, 1, 1, 1, MINUS, MINUS, MINUS, MINUS};
}

static Code encode_residual(const Residual *residual, const Residual *flips) {
    enum { EIGHTS = CODE_BITS / 8 };
    _Alignas(64) Eight eights[EIGHTS];
#pragma GCC unroll 16
    for (int i = 0; i < EIGHTS; i++) {
        eights[i] = hadamard_of_eight(((const Eight *)residual)[i] * ((const Eight *)flips)[i]);
    }
#pragma GCC unroll 4
    for (int step = 0; step < 4; step++) {
#pragma GCC unroll 16
        for (int i = 0; i < EIGHTS; i++) {
            if ((i >> step & 1) == 0) {
                Eight low = eights[i];
                eights[i] += eights[i + (1 << step)];
                eights[i + (1 << step)] = low - eights[i + (1 << step)];
            }
        }
    }
    int16_t turned[CODE_BITS];
    memcpy(turned, eights, sizeof turned);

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

/* Most codes are too far off to vote. Those are sifted out first, with no branch, so that they cost no visit
 * to a score: in a large collection each is a miss of the cache. */
static void vote(Code code, const Code *codes, const uint32_t *images, size_t count,
                 const float votes[CODE_BITS + 1], float *scores) {
    enum { RUN = 256 };
    for (size_t first = 0; first < count; first += RUN) {
        uint16_t near[RUN]; /* a place in the run, and the bits that differ, a byte each */
        size_t near_count = 0;
        size_t length = min_size(RUN, count - first);
#pragma GCC unroll 4
        for (size_t i = 0; i < length; i++) {
            int differing = __builtin_popcountll(code.bits[0] ^ codes[first + i].bits[0]) +
                            __builtin_popcountll(code.bits[1] ^ codes[first + i].bits[1]);
            near[near_count] = (uint16_t)(i << 8 | (size_t)differing);
            near_count += differing <= MOST_VOTING_DISTANCE;
        }
        for (size_t i = 0; i < near_count; i++) {
            scores[images[first + (near[i] >> 8)]] += votes[(uint8_t)near[i]];
        }
    }
}

#define WORD_KERNEL_TABLE                                                                                    \
    { take_root, whiten, nearest, add_residual, encode_residual, vote }

#endif
