#define VECTOR_FLOATS 8
#include "extract/sift/kernel_loops.h"

const SiftKernels sift_kernels_avx2 = SIFT_KERNEL_TABLE;
