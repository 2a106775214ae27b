/* The kernels of kernels.h in plain C, shaped for the compiler's vectoriser. Each vector level's file
 * includes this and is compiled with that level's flags. No loop adds across lanes, so every level rounds
 * alike. */
#ifndef GYRE_EXTRACT_SIFT_KERNEL_LOOPS_H
#define GYRE_EXTRACT_SIFT_KERNEL_LOOPS_H

#include "base/numbers.h"
#include "extract/picture.h"
#include "extract/sift/kernels.h"

#include <math.h>
#include <string.h>

/* The including file sets VECTOR_FLOATS to the width of its registers. */
typedef float Vector __attribute__((vector_size(VECTOR_FLOATS * sizeof(float)), aligned(4), may_alias));

/* Independent sums in flight, to hide the adder's latency. */
enum { SUMS = 4, LINE = 16 };

static void grey(const uint8_t *restrict rgb, int count, float *restrict out) {
    for (int i = 0; i < count; i++) {
        out[i] = pixel_luma(rgb + i * 3) * (1.0F / 255);
    }
}

static inline void blur_stretch(const float *const *rows, const float *weights, int radius, int x,
                                float *out) {
    Vector sums[SUMS];
    for (int i = 0; i < SUMS; i++) {
        sums[i] = weights[0] * ((const Vector *)(rows[0] + x))[i];
    }
    for (int k = 1; k <= radius; k++) {
        for (int i = 0; i < SUMS; i++) {
            sums[i] +=
                weights[k] * (((const Vector *)(rows[-k] + x))[i] + ((const Vector *)(rows[k] + x))[i]);
        }
    }
    for (int i = 0; i < SUMS; i++) {
        ((Vector *)(out + x))[i] = sums[i];
    }
}

static void blur_down(const float *const *rows, const float *weights, int radius, int width, float *out,
                      size_t out_stride) {
    for (int x = 0; x < width; x += SUMS * VECTOR_FLOATS) {
        for (int row = 0; row < BAND_ROWS; row++) {
            blur_stretch(rows + row, weights, radius, x, out + row * out_stride);
        }
    }
}

static void blur_across(const float *row, const float *weights, int radius, int width, float *out) {
    const float *shifted[2 * MAX_BLUR_RADIUS + 1];
    for (int k = -radius; k <= radius; k++) {
        shifted[MAX_BLUR_RADIUS + k] = row + k;
    }
    for (int x = 0; x < width; x += SUMS * VECTOR_FLOATS) {
        blur_stretch(shifted + MAX_BLUR_RADIUS, weights, radius, x, out);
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

/* The angle of (x, y) in eighths of a turn, from 0 to 8. The polynomial is within 0.0002 radians of atan. */
static inline float octants(float x, float y) {
    float ratio = min_float(fabsf(x), fabsf(y)) / max_float(max_float(fabsf(x), fabsf(y)), 1e-20F);
    float square = ratio * ratio;
    float angle = ratio * (1.272229F + square * (-0.408922F + square * (0.186196F + square * -0.049607F)));
    angle = fabsf(y) > fabsf(x) ? 2 - angle : angle;
    angle = x < 0 ? 4 - angle : angle;
    return y < 0 ? 8 - angle : angle;
}

static void polar_gradients(const float *restrict row, int stride, int count, float *restrict pairs) {
    int rounded = (count + LINE - 1) / LINE * LINE;
    for (int i = 0; i < rounded; i++) {
        float x = 0.5F * (row[i + 1] - row[i - 1]);
        float y = 0.5F * (row[i + stride] - row[i - stride]);
        pairs[2 * i] = sqrtf(x * x + y * y);
        pairs[2 * i + 1] = octants(x, y) * (float)(M_PI / 4);
    }
}

/* Each sample takes the gradient of the 2 x 2 pixels around it. Samples outside the level get none. */
static void sample_patch(const Patch *given, float *restrict along, float *restrict across) {
    const Patch patch = *given;
    int offsets[PATCH_SAMPLES];
    float inside[PATCH_SAMPLES];
    for (int i = 0; i < PATCH_SAMPLES; i++) {
        int row = i / PATCH_SIDE;
        float u = (float)(i - row * PATCH_SIDE) - 0.5F * (PATCH_SIDE - 1);
        float v = (float)row - 0.5F * (PATCH_SIDE - 1);
        float x = patch.x + u * patch.step_x + v * patch.row_x;
        float y = patch.y + u * patch.step_y + v * patch.row_y;
        int within = (x >= 0) & (y >= 0) & (x < (float)(patch.width - 1)) & (y < (float)(patch.height - 1));
        offsets[i] = within ? (int)y * patch.stride + (int)x : 0;
        inside[i] = (float)within;
    }

    /* Volatile, because plain moves are faster than the vectors that the compiler would piece together. */
    typedef uint64_t Pair __attribute__((aligned(4), may_alias));
    float top[2 * PATCH_SAMPLES];
    float bottom[2 * PATCH_SAMPLES];
#pragma GCC unroll 8
    for (int i = 0; i < PATCH_SAMPLES; i++) {
        const float *pixel = patch.level + offsets[i];
        ((volatile Pair *)top)[i] = *(const Pair *)pixel;
        ((volatile Pair *)bottom)[i] = *(const Pair *)(pixel + patch.stride);
    }

    for (int i = 0; i < PATCH_SAMPLES; i++) {
        float falling = bottom[2 * i + 1] - top[2 * i];
        float rising = top[2 * i + 1] - bottom[2 * i];
        float x = (falling + rising) * inside[i];
        float y = (falling - rising) * inside[i];
        along[i] = x * patch.step_x + y * patch.step_y;
        across[i] = y * patch.row_y + x * patch.row_x;
    }
}

/* Leaves the lengths in `along`, and the angles in `across`. */
static inline void make_polar(float *restrict along, float *restrict across) {
    for (int i = 0; i < PATCH_SAMPLES; i++) {
        float x = along[i];
        float y = across[i];
        along[i] = sqrtf(x * x + y * y);
        across[i] = octants(x, y);
    }
}

/* Each orientation bin's share of one sample of every patch, from polar gradients. */
static inline void split_over_bins(const PatchGradients *gradients, int sample,
                                   float shares[SIFT_BINS][PATCH_LANES]) {
    float lengths[PATCH_LANES];
    float angles[PATCH_LANES];
#pragma omp simd
    for (int lane = 0; lane < PATCH_LANES; lane++) {
        lengths[lane] = gradients->along[lane][sample];
        angles[lane] = gradients->across[lane][sample];
    }
    for (int bin = 0; bin < SIFT_BINS; bin++) {
#pragma omp simd
        for (int lane = 0; lane < PATCH_LANES; lane++) {
            float distance = bin == 0 ? 4 - fabsf(angles[lane] - 4) : fabsf(angles[lane] - (float)bin);
            shares[bin][lane] = lengths[lane] * max_float(1 - distance, 0);
        }
    }
}

static inline void add_scaled(float *restrict sums, const float *restrict values, float weight, int count) {
    if (weight > 0) {
        for (int i = 0; i < count; i++) {
            sums[i] += weight * values[i];
        }
    }
}

/* Scales each lane's histogram to unit length, and caps its bins. */
static inline void normalise_lanes(float histograms[SIFT_SIZE][PATCH_LANES], float cap) {
    float factors[PATCH_LANES] = {0};
    for (int i = 0; i < SIFT_SIZE; i++) {
#pragma omp simd
        for (int lane = 0; lane < PATCH_LANES; lane++) {
            factors[lane] += histograms[i][lane] * histograms[i][lane];
        }
    }
    for (int lane = 0; lane < PATCH_LANES; lane++) {
        factors[lane] = 1 / (sqrtf(factors[lane]) + 1e-12F);
    }
    for (int i = 0; i < SIFT_SIZE; i++) {
#pragma omp simd
        for (int lane = 0; lane < PATCH_LANES; lane++) {
            histograms[i][lane] = min_float(histograms[i][lane] * factors[lane], cap);
        }
    }
}

/* One patch a lane. The weights are separable, so samples go to a row of cells first, and rows to the grid.
 */
static void bin_patches(PatchGradients *gradients, const float weights[SIFT_SIDE][PATCH_SIDE],
                        float descriptors[PATCH_LANES][SIFT_SIZE]) {
    enum { CELL_FLOATS = SIFT_BINS * PATCH_LANES, ROW_FLOATS = SIFT_SIDE * CELL_FLOATS };
    _Alignas(64) float histograms[SIFT_SIZE][PATCH_LANES] = {0};
    for (int lane = 0; lane < PATCH_LANES; lane++) {
        make_polar(gradients->along[lane], gradients->across[lane]);
    }
    for (int y = 0; y < PATCH_SIDE; y++) {
        _Alignas(64) float row[ROW_FLOATS] = {0};
        for (int x = 0; x < PATCH_SIDE; x++) {
            _Alignas(64) float shares[SIFT_BINS][PATCH_LANES];
            split_over_bins(gradients, y * PATCH_SIDE + x, shares);
            for (int cell = 0; cell < SIFT_SIDE; cell++) {
                add_scaled(row + cell * CELL_FLOATS, (const float *)shares, weights[cell][x], CELL_FLOATS);
            }
        }
        for (int cell = 0; cell < SIFT_SIDE; cell++) {
            add_scaled((float *)histograms + cell * ROW_FLOATS, row, weights[cell][y], ROW_FLOATS);
        }
    }

    /* Lowe's cap of 0.2 keeps one strong edge from ruling the descriptor. */
    normalise_lanes(histograms, 0.2F);
    normalise_lanes(histograms, 1);
    for (int lane = 0; lane < PATCH_LANES; lane++) {
        for (int i = 0; i < SIFT_SIZE; i++) {
            descriptors[lane][i] = histograms[i][lane];
        }
    }
}

#define SIFT_KERNEL_TABLE                                                                                    \
    { grey, blur_down, blur_across, mark_extrema, polar_gradients, sample_patch, bin_patches }

#endif
