/* The inner loops of SIFT, one table for each vector level. All levels give the same bits. */
#ifndef GYRE_EXTRACT_SIFT_KERNELS_H
#define GYRE_EXTRACT_SIFT_KERNELS_H

#include "base/cpu.h"
#include "extract/features.h"
#include "extract/sift/scale_space.h"

#include <stdint.h>

enum {
    KERNEL_OVERRUN = 128, /* a kernel may read and write this many items past the end of a row */
    MAX_BLUR_RADIUS = 16,
    BAND_ROWS = 8, /* blurred at once, so that the rows that they share stay in the cache */

    PATCH_LANES = 16, /* descriptors binned at once */
    PATCH_SIDE = 16,  /* samples along a side of a descriptor's patch, which is five cells wide */
    PATCH_SAMPLES = PATCH_SIDE * PATCH_SIDE,
    PATCH_GAP = 16 /* between patches, or all would fall into the same sets of the cache */
};

/* A descriptor's patch, in the pixels of one level. */
typedef struct {
    const float *level;
    int width, height, stride;
    float x, y;
    float step_x, step_y; /* from one sample to the next, along the keypoint's direction */
    float row_x, row_y;   /* from one row of samples to the next */
} Patch;

/* Gradients at the samples of several patches, in each one's own frame. */
typedef struct {
    _Alignas(64) float along[PATCH_LANES][PATCH_SAMPLES + PATCH_GAP];
    _Alignas(64) float across[PATCH_LANES][PATCH_SAMPLES + PATCH_GAP];
} PatchGradients;

typedef struct {
    /* Grey levels from 0 to 1. No overrun. */
    void (*grey)(const uint8_t *rgb, int count, float *grey);

    /* out[x] = weights[0] * rows[0][x] + the sum of weights[k] * (rows[-k][x] + rows[k][x]), for k to
     * `radius`. It does so for BAND_ROWS rows, each one further down, into lines `out_stride` apart. */
    void (*blur_down)(const float *const *rows, const float *weights, int radius, int width, float *out,
                      size_t out_stride);

    /* The same along one row, which has `radius` valid pixels before and after it. */
    void (*blur_across)(const float *row, const float *weights, int radius, int width, float *out);

    /* Marks the pixels of a row that may be extrema of the difference of Gaussians: bit `level` is set where
     * the difference passes the threshold and is the largest or smallest along the row, the column and the
     * scale. */
    void (*mark_extrema)(const Octave *octave, int y, float threshold, uint8_t *marks);

    /* Pairs of gradient length and angle, from 0 to 2 pi, for pixels that have all four neighbours. */
    void (*polar_gradients)(const float *row, int stride, int count, float *pairs);

    void (*sample_patch)(const Patch *patch, float *along, float *across);

    /* SIFT descriptors of unit length. `weights[cell][sample]` is a sample's share in a row or column of
     * cells. It overwrites the gradients. */
    void (*bin_patches)(PatchGradients *gradients, const float weights[SIFT_SIDE][PATCH_SIDE],
                        float descriptors[PATCH_LANES][SIFT_SIZE]);
} SiftKernels;

const SiftKernels *sift_kernels(CpuLevel level);

extern const SiftKernels sift_kernels_avx2;
extern const SiftKernels sift_kernels_avx512;

#endif
