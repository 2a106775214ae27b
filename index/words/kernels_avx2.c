#include <immintrin.h>

typedef __m256i Vector;
#define multiply_pairs _mm256_maddubs_epi16

#include "index/words/block_dots.h"
#include "index/words/kernel_loops.h"

const WordKernels word_kernels_avx2 = WORD_KERNEL_TABLE;
