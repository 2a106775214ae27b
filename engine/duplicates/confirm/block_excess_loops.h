/* The kernel for block_excess.h. It adds across lanes in one fixed order, so every level rounds alike. */
#ifndef GYRE_ENGINE_DUPLICATES_CONFIRM_BLOCK_EXCESS_LOOPS_H
#define GYRE_ENGINE_DUPLICATES_CONFIRM_BLOCK_EXCESS_LOOPS_H

#include "base/numbers.h"
#include "engine/duplicates/confirm/block_excess.h"

#include <math.h>
#include <string.h>

/* Rounding pixels to whole levels blurs where a coefficient lies in an interval of less than this. */
static const float LEAST_TELLING_STEP = 3;
static const float PIXEL_ROUNDING = 1;

/* In half steps. A coefficient that was rounded to about 0 is central by nature, and tells nothing. */
static const float LEAST_TELLING_SIZE = 3;

/* Encoders such as mozjpeg save bits by rounding toward 0, by up to this share of a step more. */
static const float DEAD_ZONE = 0.5F;

/* cos(k pi / 16) / 2 */
#define C1 0.490392640F
#define C2 0.461939766F
#define C3 0.415734806F
#define C4 0.353553391F
#define C5 0.277785117F
#define C6 0.191341716F
#define C7 0.097545161F

/* What each sample adds to each frequency, in the orthonormal cosine transform. */
static const float BASIS[BLOCK_SIDE][BLOCK_SIDE] = {
    {C4, C1, C2, C3, C4, C5, C6, C7},     {C4, C3, C6, -C7, -C4, -C1, -C2, -C5},
    {C4, C5, -C6, -C1, -C4, C7, C2, C3},  {C4, C7, -C2, -C5, C4, C3, -C6, -C1},
    {C4, -C7, -C2, C5, C4, -C3, -C6, C1}, {C4, -C5, -C6, C1, -C4, -C7, C2, -C3},
    {C4, -C3, C6, C7, -C4, C1, -C2, C5},  {C4, -C1, C2, -C3, C4, -C5, C6, -C7}};

typedef float Row __attribute__((vector_size(BLOCK_SIDE * sizeof(float)), aligned(4), may_alias));

static inline void transform(const float *samples, int stride, float coefficients[BLOCK_SIZE]) {
    Row rows[BLOCK_SIDE];
#pragma GCC unroll 8
    for (int y = 0; y < BLOCK_SIDE; y++) {
        rows[y] = samples[y * stride] * *(const Row *)BASIS[0];
#pragma GCC unroll 8
        for (int x = 1; x < BLOCK_SIDE; x++) {
            rows[y] += samples[y * stride + x] * *(const Row *)BASIS[x];
        }
    }
    Row sums[4] = {rows[0] + rows[7], rows[1] + rows[6], rows[2] + rows[5], rows[3] + rows[4]};
    Row gaps[4] = {rows[0] - rows[7], rows[1] - rows[6], rows[2] - rows[5], rows[3] - rows[4]};
#pragma GCC unroll 8
    for (int v = 0; v < BLOCK_SIDE; v++) {
        const Row *halves = v % 2 == 0 ? sums : gaps;
        ((Row *)coefficients)[v] = (BASIS[0][v] * halves[0] + BASIS[1][v] * halves[1]) +
                                   (BASIS[2][v] * halves[2] + BASIS[3][v] * halves[3]);
    }
}

static inline float sum_of(const float lanes[BLOCK_SIDE]) {
    return ((lanes[0] + lanes[4]) + (lanes[1] + lanes[5])) + ((lanes[2] + lanes[6]) + (lanes[3] + lanes[7]));
}

static inline float mean_square_difference(const float *target, const float *prediction, int stride,
                                           float *mean) {
    Row sums = {0};
    Row squares = {0};
    for (int y = 0; y < BLOCK_SIDE; y++) {
        Row difference = *(const Row *)(target + y * stride) - *(const Row *)(prediction + y * stride);
        sums += difference;
        squares += difference * difference;
    }
    *mean = sum_of((const float *)&sums) / BLOCK_SIZE;
    return sum_of((const float *)&squares) / BLOCK_SIZE;
}

static inline float contrast_around(const float *block, int stride) {
    enum { COUNT = (BLOCK_SIDE + 2) * BLOCK_SIDE };
    Row sums = {0};
    Row squares = {0};
#pragma GCC unroll 10
    for (int y = -1; y <= BLOCK_SIDE; y++) {
        /* Shifted left and right by turns, so that the columns at both sides are seen. */
        Row levels = *(const Row *)(block + y * stride + (y % 2 != 0 ? -1 : 1)) - block[0];
        sums += levels;
        squares += levels * levels;
    }
    float mean = sum_of((const float *)&sums) / COUNT;
    return sqrtf(max_float(sum_of((const float *)&squares) / COUNT - mean * mean, 0));
}

static BlockExcess measure_block(const float *target, const float *prediction, int stride,
                                 const Intervals *intervals) {
    float mean = 0;
    float residual = mean_square_difference(target, prediction, stride, &mean);
    BlockExcess found = {contrast_around(prediction, stride), residual, residual, residual, 0, 0, 0, 0, 0};
    if (!intervals->is_quantised) {
        found.tone_error = mean * mean;
        return found;
    }
    float stored[BLOCK_SIZE];
    float predicted[BLOCK_SIZE];
    transform(target, stride, stored);
    transform(prediction, stride, predicted);
    /* So that the mean level never counts as rounded toward 0. */
    predicted[0] = fabsf(predicted[0] - stored[0]) / 2;
    stored[0] = -predicted[0];

    /* The three counts share one number, as digits of this base. */
    const float base = 128;
    enum { EXCESS, STRICT, ROUNDING, COUNTS, SUMS };
    float terms[SUMS][BLOCK_SIZE];
#pragma omp simd
    for (int i = 0; i < BLOCK_SIZE; i++) {
        float half = intervals->steps[i] / 2;
        float distance = fabsf(predicted[i] - stored[i]);
        float strict = max_float(distance - half, 0);
        float dead_zone = fabsf(stored[i]) < fabsf(predicted[i]) ? 2 * DEAD_ZONE * half : 0;
        float excess = max_float(strict - intervals->slack[i] - dead_zone, 0);
        float digits = 1 + (distance < half / 2 ? base : 0) + (strict > PIXEL_ROUNDING ? base * base : 0);
        bool tells = (2 * half >= LEAST_TELLING_STEP) & (fabsf(stored[i]) > LEAST_TELLING_SIZE * half);
        terms[EXCESS][i] = excess * excess;
        terms[STRICT][i] = strict * strict;
        terms[ROUNDING][i] = min_float(half * half / 3, predicted[i] * predicted[i]);
        terms[COUNTS][i] = tells ? digits : 0;
    }
    terms[ROUNDING][0] = intervals->steps[0] * intervals->steps[0] / 12;
    terms[COUNTS][0] = 0;

    float totals[SUMS];
    for (int sum = 0; sum < SUMS; sum++) {
        const Row *rows = (const Row *)terms[sum];
        Row lanes = ((rows[0] + rows[1]) + (rows[2] + rows[3])) + ((rows[4] + rows[5]) + (rows[6] + rows[7]));
        totals[sum] = sum_of((const float *)&lanes);
    }
    found.excess = totals[EXCESS] / BLOCK_SIZE;
    found.strict_excess = totals[STRICT] / BLOCK_SIZE;
    found.rounding = totals[ROUNDING] / BLOCK_SIZE;
    found.counted = (int)totals[COUNTS] % (int)base;
    found.centred = (int)(totals[COUNTS] / base) % (int)base;
    found.outside = (int)(totals[COUNTS] / (base * base));
    return found;
}

#endif
