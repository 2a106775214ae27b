/* The loops that touch every pixel of a pair of files, at each vector level. */
#ifndef GYRE_ENGINE_DUPLICATES_CONFIRM_KERNELS_H
#define GYRE_ENGINE_DUPLICATES_CONFIRM_KERNELS_H

#include "base/cpu.h"
#include "base/numbers.h"
#include "engine/duplicates/confirm/block_excess.h"
#include "extract/window.h"

/* Red, green, blue and alpha, from 0 to 255. */
typedef float Pixel __attribute__((vector_size(WINDOW_CHANNELS * sizeof(float))));

static inline float clip(float level) {
    return min_float(max_float(level, 0), 255);
}

static inline float luma_of(float red, float green, float blue) {
    return 0.299F * red + 0.587F * green + 0.114F * blue;
}

/* JPEG's Y, Cb and Cr, and the alpha. */
typedef enum { PLANE_LUMA, PLANE_BLUE, PLANE_RED, PLANE_ALPHA, PLANE_COUNT } PlaneKind;

typedef struct {
    /* The weighted sum of `count` rows of `length` bytes. */
    void (*blend_rows)(const uint8_t *top, size_t stride, size_t length, const float *weights, int count,
                       float *row);

    /* Both write `count` values to each plane; those lie `plane_size` apart. The first takes a window's
     * pixels, and marks those that have a colour at 0 or 255. */
    void (*split_bytes)(const uint32_t *pixels, int count, float *planes, size_t plane_size,
                        uint8_t *is_clipped);
    void (*split_pixels)(const Pixel *pixels, int count, float *planes, size_t plane_size);

    /* The means of 2 x 2 samples. */
    void (*halve)(const float *above, const float *below, int count, float *out);

    /* Both have `stride` samples from one row to the next, and one more sample on every side. */
    BlockExcess (*measure_block)(const float *target, const float *prediction, int stride,
                                 const Intervals *intervals);
} ConfirmKernels;

const ConfirmKernels *confirm_kernels(CpuLevel level);

extern const ConfirmKernels confirm_kernels_avx2;

#endif
