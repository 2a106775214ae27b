#include "index/words/kernels.h"

#include <string.h>

static inline void block_dots(const VectorBlock *block, const Root *point, int32_t dots[BLOCK_CENTRES]) {
    uint16_t sums[BLOCK_CENTRES][QUAD] = {0};
    for (int quad = 0; quad < SIFT_SIZE / QUAD; quad++) {
        for (int centre = 0; centre < BLOCK_CENTRES; centre++) {
            for (int i = 0; i < QUAD; i++) {
                sums[centre][i] += block->quads[quad][centre][i] * point->values[quad * QUAD + i];
            }
        }
    }
    for (int centre = 0; centre < BLOCK_CENTRES; centre++) {
        dots[centre] = sums[centre][0] + sums[centre][1] + sums[centre][2] + sums[centre][3];
    }
}

#include "index/words/kernel_loops.h"

const WordKernels *word_kernels(CpuLevel level) {
    static const WordKernels plain = WORD_KERNEL_TABLE;
#ifdef GYRE_X86
    return level == CPU_AVX512 ? &word_kernels_avx512 : level == CPU_AVX2 ? &word_kernels_avx2 : &plain;
#else
    (void)level;
    return &plain;
#endif
}

void vector_block_place(VectorBlock *block, int slot, const void *values) {
    for (int quad = 0; quad < SIFT_SIZE / QUAD; quad++) {
        memcpy(block->quads[quad][slot], (const int8_t *)values + quad * QUAD, QUAD);
    }
}

void centres_to_blocks(const Root *centres, int count, CentreBlock *blocks) {
    for (int centre = 0; centre < count; centre++) {
        CentreBlock *block = &blocks[centre / BLOCK_CENTRES];
        const uint8_t *values = centres[centre].values;
        int square = 0;
        for (int i = 0; i < SIFT_SIZE; i++) {
            square += values[i] * values[i];
        }
        block->squares[centre % BLOCK_CENTRES] = square;
        vector_block_place(&block->values, centre % BLOCK_CENTRES, values);
    }
}
