/* Kernels that solve one small problem on equally spaced bins in each vector lane. */
#ifndef GYRE_TRANSPORT_LANES_H
#define GYRE_TRANSPORT_LANES_H

#include <stddef.h>
#include <stdint.h>

/* On 8 bins no optimal move is longer than 4, and a power cost up to there is a sum of this many hinges. */
enum { HINGE_COUNT = 4 };

enum { LINEAR_KERNEL_MOST_BINS = 256 };

/* The cost that a kernel writes for a problem that does not fit its 32-bit lanes, or has no mass. */
#define COST_DECLINED (-1.0)

typedef struct {
    /* The cost of a move of d bins is the sum over k of hinges[k] * max(d - k, 0). */
    void (*eight_bins)(const uint32_t *from, const uint32_t *to, size_t count, const double *hinges,
                       double *costs);
    void (*linear)(const uint32_t *from, const uint32_t *to, size_t bins, size_t count, double *costs);
} LaneKernels;

LaneKernels lane_kernels_plain(void);
LaneKernels lane_kernels_avx2(void);
LaneKernels lane_kernels_avx512(void);

#endif
