#include "engine/duplicates/confirm/kernel_loops.h"

const ConfirmKernels confirm_kernels_avx2 = CONFIRM_KERNEL_TABLE;
