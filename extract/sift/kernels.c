#define VECTOR_FLOATS 4
#include "extract/sift/kernel_loops.h"

const SiftKernels *sift_kernels(CpuLevel level) {
    static const SiftKernels plain = SIFT_KERNEL_TABLE;
#ifdef GYRE_X86
    if (level >= CPU_AVX2) {
        return level >= CPU_AVX512 ? &sift_kernels_avx512 : &sift_kernels_avx2;
    }
#endif
    (void)level;
    return &plain;
}
