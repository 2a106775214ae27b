#define VECTOR_FLOATS 16
#include "extract/sift/kernel_loops.h"

const SiftKernels sift_kernels_avx512 = SIFT_KERNEL_TABLE;
