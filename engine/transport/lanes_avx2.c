#include "engine/transport/lanes_kernels.h"

LaneKernels lane_kernels_avx2(void) {
    return (LaneKernels){.eight_bins = solve_eight_bins, .linear = solve_linear};
}
