#include "engine/transport/lanes_kernels.h"

LaneKernels lane_kernels_avx512(void) {
    return (LaneKernels){.eight_bins = solve_eight_bins, .linear = solve_linear};
}
