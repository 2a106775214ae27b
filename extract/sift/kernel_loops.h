/* The kernels of kernels.h that pass over whole images, in plain C, shaped for the compiler's vectoriser.
 * Each vector level's file includes this and is compiled with that level's flags. No loop adds across lanes,
 * so every level rounds alike. */
#ifndef GYRE_EXTRACT_SIFT_KERNEL_LOOPS_H
#define GYRE_EXTRACT_SIFT_KERNEL_LOOPS_H

#include "base/numbers.h"
#include "extract/picture.h"
#include "extract/sift/patch_loops.h"

#include <math.h>
#include <string.h>

/* The including file sets VECTOR_FLOATS to the width of its registers. */
typedef float Vector __attribute__((vector_size(VECTOR_FLOATS * sizeof(float)), aligned(4), may_alias));

/* Independent sums in flight, to hide the adder's latency. */
enum { SUMS = 4 };

static void grey(const uint8_t *restrict rgb, int count, float *restrict out) {
    for (int i = 0; i < count; i++) {
        out[i] = pixel_luma(rgb + i * 3) * (1.0F / 255);
    }
}

/* `lines[k]` is where the k-th tap reads. */
static inline void blur_stretch(const float *const *lines, int step, const BlurFilter *filter, int x,
                                int vectors, float *out) {
    Vector sums[SUMS];
    for (int i = 0; i < vectors; i++) {
        sums[i] = filter->weights[0] * ((const Vector *)(lines[0] + x))[i];
    }
    for (int k = 1; k <= filter->taps; k++) {
        const Vector *before = (const Vector *)(lines[-k * step] + x);
        const Vector *after = (const Vector *)(lines[k * step] + x);
        for (int i = 0; i < vectors; i++) {
            sums[i] += filter->weights[k] * (before[i] + after[i]);
        }
    }
    for (int i = 0; i < vectors; i++) {
        ((Vector *)(out + x))[i] = sums[i];
    }
}

static void blur_down(const float *const *rows, const BlurFilter *filter, int width, float *out,
                      size_t out_stride) {
    const BlurFilter own = *filter;
    for (int x = 0; x < width; x += SUMS * VECTOR_FLOATS) {
        for (int row = 0; row < BAND_ROWS; row++) {
            blur_stretch(rows + row, own.spacing, &own, x, SUMS, out + row * out_stride);
        }
    }
}

static void blur_across(const float *row, const BlurFilter *filter, const BlurFilter *at_edges, int width,
                        float *out) {
    const float *shifted[2 * MAX_BLUR_RADIUS + 1];
    for (int k = -MAX_BLUR_RADIUS; k <= MAX_BLUR_RADIUS; k++) {
        shifted[MAX_BLUR_RADIUS + k] = row + k;
    }
    const BlurFilter own = *filter;
    for (int x = 0; x < width; x += SUMS * VECTOR_FLOATS) {
        blur_stretch(shifted + MAX_BLUR_RADIUS, own.spacing, &own, x, SUMS, out);
    }
    for (int side = 0; at_edges != NULL && side < 2; side++) {
        blur_stretch(shifted + MAX_BLUR_RADIUS, at_edges->spacing, at_edges, side * (width - BLUR_EDGE),
                     BLUR_EDGE / VECTOR_FLOATS, out);
    }
}

/* `here` is a pixel of the lower of the two levels whose difference is tested. */
static inline int may_be_extremum(const float *here, ptrdiff_t stride, ptrdiff_t plane, float threshold) {
    const float *above = here + plane;
    float value = above[0] - here[0];
    float left = above[-1] - here[-1];
    float right = above[1] - here[1];
    float up = above[-stride] - here[-stride];
    float down = above[stride] - here[stride];
    float finer = here[0] - here[-plane];
    float coarser = above[plane] - above[0];
    float high = max_float(max_float(max_float(left, right), max_float(up, down)), max_float(finer, coarser));
    float low = min_float(min_float(min_float(left, right), min_float(up, down)), min_float(finer, coarser));
    return (value > max_float(high, threshold)) | (value < min_float(low, -threshold));
}

static void mark_extrema(const Octave *octave, int y, float threshold, uint8_t *restrict marks) {
    const float *restrict row = octave_row(octave, 0, y);
    ptrdiff_t stride = octave->stride;
    ptrdiff_t plane = stride * octave->height;
    int count = (octave->width + 63) / 64 * 64;
    for (int x = 0; x < count; x++) {
        marks[x] = (uint8_t)(may_be_extremum(row + x, stride, plane, threshold) |
                             may_be_extremum(row + plane + x, stride, plane, threshold) << 1 |
                             may_be_extremum(row + 2 * plane + x, stride, plane, threshold) << 2);
    }
}

#define SIFT_KERNEL_TABLE                                                                                    \
    { grey, blur_down, blur_across, mark_extrema, sum_sectors, sample_patch, bin_patch }

#endif
