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

    BLUR_EDGE = 16, /* columns, at least a blur's radius and at most an octave's width */

    PATCH_SIDE = 16, /* samples along a side of a descriptor's patch, which is five cells wide */
    PATCH_SAMPLES = PATCH_SIDE * PATCH_SIDE,

    /* Orientations look 4.5 sigma far, and a keypoint's sigma is under 4.6 of its octave's pixels. */
    WINDOW_RADIUS = 21,
    WINDOW_SIDE = 2 * WINDOW_RADIUS + 1,
    WINDOW_STEP = 8,      /* its rows are read in whole runs of this many pixels */
    ORIENTATION_BINS = 36 /* as in VLFeat */
};

/* One half of a symmetric filter, whose taps are `spacing` pixels apart. */
typedef struct {
    int taps, spacing;
    float weights[MAX_BLUR_RADIUS + 1];
} BlurFilter;

/* A descriptor's patch, in the pixels of one level. */
typedef struct {
    const float *level;
    int width, height, stride;
    float x, y;
    float step_x, step_y; /* from one sample to the next, along the keypoint's direction */
    float row_x, row_y;   /* from one row of samples to the next */
} Patch;

/* Gradients at a patch's samples, in its own frame. */
typedef struct {
    _Alignas(64) float along[PATCH_SAMPLES];
    float across[PATCH_SAMPLES];
} PatchGradients;

/* A sample's share in a row or a column of a descriptor's cells. */
typedef struct {
    float of[SIFT_SIDE][PATCH_SIDE];
} CellWeights;

/* The round window in which a keypoint's orientations are found. */
typedef struct {
    const float *corner; /* of the square around it, all of whose pixels have their four neighbours */
    int width, height, stride;
    float x, y; /* of the keypoint, from the corner */
    float squared_radius;
    float column_weights[WINDOW_SIDE + WINDOW_STEP], row_weights[WINDOW_SIDE];
} OrientationWindow;

/* The gradients whose angles lie between the middles of two bins. The first is before the first bin's. */
typedef struct {
    float length; /* their weighted sum */
    float moment; /* the same, with each times its share of the way to the later bin */
} Sector;

typedef struct {
    /* Grey levels from 0 to 1. No overrun. */
    void (*grey)(const uint8_t *rgb, int count, float *grey);

    /* Filters down the columns around rows[0], and so for BAND_ROWS rows, each one further down, into lines
     * `out_stride` apart. */
    void (*blur_down)(const float *const *rows, const BlurFilter *filter, int width, float *out,
                      size_t out_stride);

    /* The same along one row, which has valid pixels before and after it as far as the filters reach. The
     * first and the last BLUR_EDGE pixels get `at_edges`, unless that is NULL. */
    void (*blur_across)(const float *row, const BlurFilter *filter, const BlurFilter *at_edges, int width,
                        float *out);

    /* Marks the pixels of a row that may be extrema of the difference of Gaussians: bit `level` is set where
     * the difference passes the threshold and is the largest or smallest along the row, the column and the
     * scale. */
    void (*mark_extrema)(const Octave *octave, int y, float threshold, uint8_t *marks);

    void (*sum_sectors)(const OrientationWindow *window, Sector sectors[ORIENTATION_BINS]);

    void (*sample_patch)(const Patch *patch, PatchGradients *gradients);

    /* A SIFT descriptor of unit length, or of zeros. */
    void (*bin_patch)(const PatchGradients *gradients, const CellWeights *weights,
                      float descriptor[SIFT_SIZE]);
} SiftKernels;

/* How far a sample is from the patch's middle, and from the middle of a cell, in cells. */
static inline float sample_position(int sample) {
    return ((float)sample - 0.5F * (PATCH_SIDE - 1)) * ((float)(SIFT_SIDE + 1) / PATCH_SIDE);
}

static inline float sample_offset(int sample, int cell) {
    return __builtin_fabsf(sample_position(sample) - ((float)cell - 0.5F * (SIFT_SIDE - 1)));
}

const SiftKernels *sift_kernels(CpuLevel level);

extern const SiftKernels sift_kernels_avx2;
extern const SiftKernels sift_kernels_avx512;

#endif
