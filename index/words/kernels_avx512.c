#include <immintrin.h>

typedef __m512i Vector;
#define multiply_pairs _mm512_maddubs_epi16

#include "index/words/block_dots.h"
#include "index/words/kernel_loops.h"

const WordKernels word_kernels_avx512 = WORD_KERNEL_TABLE;
