/* Dot products of a point with a block of centres, for the including file's Vector and multiply_pairs. */
#ifndef GYRE_INDEX_WORDS_BLOCK_DOTS_H
#define GYRE_INDEX_WORDS_BLOCK_DOTS_H

#include "index/words/kernels.h"

#include <string.h>

typedef uint16_t Halves __attribute__((vector_size(sizeof(Vector))));
typedef uint32_t Lanes __attribute__((vector_size(sizeof(Vector)), may_alias));

enum { BLOCK_VECTORS = (size_t)BLOCK_CENTRES * QUAD / sizeof(Vector) };

static inline void block_dots(const VectorBlock *block, const Root *point, int32_t dots[BLOCK_CENTRES]) {
    Halves sums[BLOCK_VECTORS] = {0};
#pragma GCC unroll 4
    for (int quad = 0; quad < SIFT_SIZE / QUAD; quad++) {
        uint32_t values;
        memcpy(&values, point->values + quad * QUAD, QUAD);
        Vector repeated = (Vector)((Lanes){0} + values);
        for (int i = 0; i < BLOCK_VECTORS; i++) {
            sums[i] += (Halves)multiply_pairs(repeated, ((const Vector *)block->quads[quad])[i]);
        }
    }
    for (int i = 0; i < BLOCK_VECTORS; i++) {
        ((Lanes *)dots)[i] = ((Lanes)sums[i] & 0xffff) + ((Lanes)sums[i] >> 16);
    }
}

#endif
