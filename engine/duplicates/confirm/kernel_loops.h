/* The kernels of kernels.h in plain C, shaped for the compiler's vectoriser. Each vector level's file
 * includes this and is compiled with that level's flags. */
#ifndef GYRE_ENGINE_DUPLICATES_CONFIRM_KERNEL_LOOPS_H
#define GYRE_ENGINE_DUPLICATES_CONFIRM_KERNEL_LOOPS_H

#include "engine/duplicates/confirm/block_excess_loops.h"
#include "engine/duplicates/confirm/kernels.h"

static void blend_rows(const uint8_t *restrict top, size_t stride, size_t length, const float *weights,
                       int count, float *restrict row) {
    /* The sums of this many stay in registers while the rows go by. */
    enum { RUN = 32 };
    size_t start = 0;
    for (; start + RUN <= length; start += RUN) {
        float sums[RUN] = {0};
        for (int tap = 0; tap < count; tap++) {
#pragma omp simd
            for (int i = 0; i < RUN; i++) {
                sums[i] += weights[tap] * (float)(int32_t)top[tap * stride + start + i];
            }
        }
        memcpy(row + start, sums, sizeof sums);
    }
    for (; start < length; start++) {
        row[start] = 0;
        for (int tap = 0; tap < count; tap++) {
            row[start] += weights[tap] * (float)top[tap * stride + start];
        }
    }
}

static inline void put_planes(float red, float green, float blue, float alpha, float *planes,
                              size_t plane_size) {
    float luma = luma_of(red, green, blue);
    planes[PLANE_LUMA * plane_size] = luma;
    planes[PLANE_BLUE * plane_size] = 0.564334F * (blue - luma);
    planes[PLANE_RED * plane_size] = 0.713267F * (red - luma);
    planes[PLANE_ALPHA * plane_size] = alpha;
}

static void split_bytes(const uint32_t *restrict pixels, int count, float *restrict planes, size_t plane_size,
                        uint8_t *restrict is_clipped) {
#pragma omp simd
    for (int i = 0; i < count; i++) {
        int red = (int)(pixels[i] & 255);
        int green = (int)(pixels[i] >> 8 & 255);
        int blue = (int)(pixels[i] >> 16 & 255);
        put_planes((float)red, (float)green, (float)blue, (float)(int)(pixels[i] >> 24), planes + i,
                   plane_size);
        is_clipped[i] =
            (min_int(red, min_int(green, blue)) == 0) | (max_int(red, max_int(green, blue)) == 255);
    }
}

static void split_pixels(const Pixel *restrict pixels, int count, float *restrict planes, size_t plane_size) {
    const float *values = (const float *)pixels;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        put_planes(clip(values[4 * i]), clip(values[4 * i + 1]), clip(values[4 * i + 2]),
                   clip(values[4 * i + 3]), planes + i, plane_size);
    }
}

static void halve(const float *above, const float *below, int count, float *restrict out) {
#pragma omp simd
    for (int x = 0; x < count; x++) {
        out[x] = 0.25F * ((above[2 * x] + below[2 * x]) + (above[2 * x + 1] + below[2 * x + 1]));
    }
}

#define CONFIRM_KERNEL_TABLE                                                                                 \
    { blend_rows, split_bytes, split_pixels, halve, measure_block }

#endif
