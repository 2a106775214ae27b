#include "engine/transport/lanes_kernels.h"

LaneKernels lane_kernels_plain(void) {
    return (LaneKernels){.eight_bins = solve_eight_bins, .linear = solve_linear};
}
