#include "engine/duplicates/confirm/kernel_loops.h"

const ConfirmKernels *confirm_kernels(CpuLevel level) {
    static const ConfirmKernels plain = CONFIRM_KERNEL_TABLE;
#ifdef GYRE_X86
    /* A row of a block fills an AVX2 register, so AVX-512 has little to add. */
    if (level >= CPU_AVX2) {
        return &confirm_kernels_avx2;
    }
#endif
    (void)level;
    return &plain;
}
