/* The kernels of kernels.h that work around one keypoint. kernel_loops.h includes this. */
#ifndef GYRE_EXTRACT_SIFT_PATCH_LOOPS_H
#define GYRE_EXTRACT_SIFT_PATCH_LOOPS_H

#include "base/numbers.h"
#include "base/vectors.h"
#include "extract/sift/kernels.h"

#include <math.h>
#include <string.h>

typedef float Two __attribute__((vector_size(2 * sizeof(float)), aligned(4), may_alias));
typedef float Four __attribute__((vector_size(4 * sizeof(float)), aligned(4), may_alias));
typedef int FourPicks __attribute__((vector_size(sizeof(Four))));
#define PICK(...) SHUFFLE(FourPicks, __VA_ARGS__)

/* Lowe's cap on a bin keeps one strong edge from ruling the descriptor. */
static const float BIN_CAP = 0.2F;

/* The angle of (x, y) in eighths of a turn, from 0 to 8. The polynomial is within 0.0002 radians of atan. */
static inline float octants(float x, float y) {
    float ratio = min_float(fabsf(x), fabsf(y)) / max_float(max_float(fabsf(x), fabsf(y)), 1e-20F);
    float square = ratio * ratio;
    float angle = ratio * (1.272229F + square * (-0.408922F + square * (0.186196F + square * -0.049607F)));
    angle = fabsf(y) > fabsf(x) ? 2 - angle : angle;
    angle = x < 0 ? 4 - angle : angle;
    return y < 0 ? 8 - angle : angle;
}

/* Packs the weighted gradients of each row's chord of the circle, and returns how many there are. Zeros
 * follow them. */
static inline int gather_chords(const OrientationWindow *window, float *restrict xs, float *restrict ys) {
    int count = 0;
    for (int y = 0; y < window->height; y++) {
        float room = window->squared_radius - ((float)y - window->y) * ((float)y - window->y);
        float reach = sqrtf(max_float(room, 0));
        int first = max_int((int)(window->x - reach + 1), 0);
        int end = min_int((int)(window->x + reach + 1), window->width);
        const float *row = window->corner + (ptrdiff_t)y * window->stride;
        for (int run = first; run < end; run += WINDOW_STEP) {
#pragma omp simd
            for (int i = 0; i < WINDOW_STEP; i++) {
                const float *pixel = row + run + i;
                float weight = window->row_weights[y] * window->column_weights[run + i];
                xs[count + i] = weight * (pixel[1] - pixel[-1]);
                ys[count + i] = weight * (pixel[window->stride] - pixel[-window->stride]);
            }
            count += min_int(WINDOW_STEP, end - run);
        }
    }
    memset(xs + count, 0, PATCH_SIDE * sizeof *xs);
    memset(ys + count, 0, PATCH_SIDE * sizeof *ys);
    return count;
}

static void sum_sectors(const OrientationWindow *window, Sector sectors[ORIENTATION_BINS]) {
    /* Neighbours often fall into one sector, and take turns at these sums so as not to wait for each other.
     */
    enum { ROOM = WINDOW_SIDE * WINDOW_SIDE + PATCH_SIDE, TURNS = 4 };
    _Alignas(64) float lengths[ROOM];
    _Alignas(64) float moments[ROOM];
    _Alignas(64) int places[ROOM];
    int count = (gather_chords(window, lengths, moments) + PATCH_SIDE - 1) / PATCH_SIDE * PATCH_SIDE;
    for (int i = 0; i < count; i++) {
        float x = lengths[i];
        float y = moments[i];
        float place = octants(x, y) * ((float)ORIENTATION_BINS / 8) + 0.5F;
        places[i] = (int)place;
        lengths[i] = sqrtf(x * x + y * y);
        moments[i] = lengths[i] * (place - (float)places[i]);
    }

    Two sums[TURNS][ORIENTATION_BINS + 1] = {0};
    for (int first = 0; first < count; first += TURNS) {
#pragma GCC unroll 4
        for (int turn = 0; turn < TURNS; turn++) {
            sums[turn][places[first + turn]] += (Two){lengths[first + turn], moments[first + turn]};
        }
    }
    for (int turn = 0; turn < TURNS; turn++) {
        sums[turn][0] += sums[turn][ORIENTATION_BINS];
    }
    for (int i = 0; i < ORIENTATION_BINS; i++) {
        Two sum = sums[0][i] + sums[1][i] + sums[2][i] + sums[3][i];
        sectors[i] = (Sector){sum[0], sum[1]};
    }
}

static inline bool patch_is_inside(const Patch *patch) {
    float half = 0.5F * (PATCH_SIDE - 1);
    float reach_x = half * (fabsf(patch->step_x) + fabsf(patch->row_x)) + 1;
    float reach_y = half * (fabsf(patch->step_y) + fabsf(patch->row_y)) + 1;
    return patch->x > reach_x && patch->y > reach_y && patch->x + reach_x < (float)(patch->width - 1) &&
           patch->y + reach_y < (float)(patch->height - 1);
}

/* With no `inside`, all the samples must be. Otherwise it gets 1 for those that are, and 0 for the others. */
static inline void place_samples(const Patch patch, int *restrict offsets, float *restrict inside) {
    float xs[PATCH_SIDE];
    float ys[PATCH_SIDE];
#pragma omp simd
    for (int i = 0; i < PATCH_SIDE; i++) {
        xs[i] = patch.x + ((float)i - 0.5F * (PATCH_SIDE - 1)) * patch.step_x;
        ys[i] = patch.y + ((float)i - 0.5F * (PATCH_SIDE - 1)) * patch.step_y;
    }
    for (int row = 0; row < PATCH_SIDE; row++) {
        float down = (float)row - 0.5F * (PATCH_SIDE - 1);
#pragma omp simd
        for (int i = 0; i < PATCH_SIDE; i++) {
            float x = xs[i] + down * patch.row_x;
            float y = ys[i] + down * patch.row_y;
            int offset = (int)y * patch.stride + (int)x;
            if (inside != NULL) {
                int within =
                    (x >= 0) & (y >= 0) & (x < (float)(patch.width - 1)) & (y < (float)(patch.height - 1));
                offset &= -within;
                inside[row * PATCH_SIDE + i] = (float)within;
            }
            offsets[row * PATCH_SIDE + i] = offset;
        }
    }
}

static inline Four load_pairs(const float *first, const float *second) {
    typedef double Pairs __attribute__((vector_size(sizeof(Four))));
    double halves[2];
    memcpy(&halves[0], first, sizeof *halves);
    memcpy(&halves[1], second, sizeof *halves);
    return (Four)(Pairs){halves[0], halves[1]};
}

/* Each sample takes the gradient of the 2 x 2 pixels around it. Samples outside the level get none. */
static void sample_patch(const Patch *given, PatchGradients *restrict gradients) {
    const Patch patch = *given;
    _Alignas(64) int offsets[PATCH_SAMPLES];
    _Alignas(64) float inside[PATCH_SAMPLES];
    bool is_inside = patch_is_inside(&patch);
    if (is_inside) {
        place_samples(patch, offsets, NULL);
    } else {
        place_samples(patch, offsets, inside);
    }

    /* First along the two diagonals. */
    float *falling = gradients->along;
    float *rising = gradients->across;
    const float *upper = patch.level;
    const float *lower = patch.level + patch.stride;
    for (int i = 0; i < PATCH_SAMPLES; i += 4) {
        const int *at = offsets + i;
        Four tops[] = {load_pairs(upper + at[0], upper + at[1]), load_pairs(upper + at[2], upper + at[3])};
        Four bottoms[] = {load_pairs(lower + at[0], lower + at[1]), load_pairs(lower + at[2], lower + at[3])};
        *(Four *)(falling + i) =
            PICK(bottoms[0], bottoms[1], 1, 3, 5, 7) - PICK(tops[0], tops[1], 0, 2, 4, 6);
        *(Four *)(rising + i) = PICK(tops[0], tops[1], 1, 3, 5, 7) - PICK(bottoms[0], bottoms[1], 0, 2, 4, 6);
    }
    for (int i = 0; !is_inside && i < PATCH_SAMPLES; i++) {
        falling[i] *= inside[i];
        rising[i] *= inside[i];
    }
    for (int i = 0; i < PATCH_SAMPLES; i++) {
        float down = falling[i];
        float up = rising[i];
        gradients->along[i] = down * (patch.step_x + patch.step_y) + up * (patch.step_x - patch.step_y);
        gradients->across[i] = down * (patch.row_x + patch.row_y) + up * (patch.row_x - patch.row_y);
    }
}

/* A gradient is a sum of the two bins' directions that it lies between, and each gets its part of that. This
 * comes close to sharing by angle, and needs neither the angle nor the length. It gives the share of one of
 * the first four bins, or less than 0 that of the bin opposite. Diagonal ones lack a factor of root 2. */
static inline float bin_share(float x, float y, int bin) {
    float own = bin < 2 ? x : bin == 2 ? y : -x;
    if (bin % 2 == 1) {
        return min_float(max_float(min_float(own, y), 0), max_float(own, y));
    }
    float other = fabsf(bin == 0 ? y : x);
    return own - min_float(max_float(own, -other), other);
}

/* Sums down the columns of samples, for a bin and the one opposite. */
static inline __attribute__((always_inline)) void
bin_columns(const PatchGradients *restrict gradients, const CellWeights *restrict weights, int bin,
            float columns[restrict SIFT_SIDE][SIFT_BINS][PATCH_SIDE]) {
    for (int x = 0; x < PATCH_SIDE; x++) {
        float signed_sums[SIFT_SIDE] = {0};
        float sums[SIFT_SIDE] = {0};
#pragma GCC unroll 16
        for (int y = 0; y < PATCH_SIDE; y++) {
            float share =
                bin_share(gradients->along[y * PATCH_SIDE + x], gradients->across[y * PATCH_SIDE + x], bin);
#pragma GCC unroll 4
            for (int cell = 0; cell < SIFT_SIDE; cell++) {
                if (sample_offset(y, cell) < 1) {
                    signed_sums[cell] += weights->of[cell][y] * share;
                    sums[cell] += fabsf(weights->of[cell][y] * share);
                }
            }
        }
#pragma GCC unroll 4
        for (int cell = 0; cell < SIFT_SIDE; cell++) {
            columns[cell][bin][x] = sums[cell] + signed_sums[cell];
            columns[cell][bin + SIFT_BINS / 2][x] = sums[cell] - signed_sums[cell];
        }
    }
}

/* Sums across the columns, for four bins of a row of cells. */
static inline void bin_row(float columns[4][PATCH_SIDE], const CellWeights *weights, float *cells) {
    Four sums[SIFT_SIDE] = {0};
#pragma GCC unroll 4
    for (int first = 0; first < PATCH_SIDE; first += 4) {
        Four rows[4];
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++) {
            rows[i] = *(const Four *)(columns[i] + first);
        }
        Four lows[] = {PICK(rows[0], rows[1], 0, 4, 1, 5), PICK(rows[2], rows[3], 0, 4, 1, 5)};
        Four highs[] = {PICK(rows[0], rows[1], 2, 6, 3, 7), PICK(rows[2], rows[3], 2, 6, 3, 7)};
        Four bins[] = {PICK(lows[0], lows[1], 0, 1, 4, 5), PICK(lows[0], lows[1], 2, 3, 6, 7),
                       PICK(highs[0], highs[1], 0, 1, 4, 5), PICK(highs[0], highs[1], 2, 3, 6, 7)};
#pragma GCC unroll 16
        for (int i = 0; i < 4 * SIFT_SIDE; i++) {
            if (sample_offset(first + i % 4, i / 4) < 1) {
                sums[i / 4] += weights->of[i / 4][first + i % 4] * bins[i % 4];
            }
        }
    }
#pragma GCC unroll 4
    for (int cell = 0; cell < SIFT_SIDE; cell++) {
        *(Four *)(cells + cell * SIFT_BINS) = sums[cell] * (Four){1, (float)M_SQRT2, 1, (float)M_SQRT2};
    }
}

/* Scales it to unit length, and caps its bins. */
static inline void normalise(float *descriptor, float cap) {
    float squares[PATCH_SIDE];
#pragma omp simd
    for (int i = 0; i < PATCH_SIDE; i++) {
        squares[i] = 0;
#pragma GCC unroll 8
        for (int first = 0; first < SIFT_SIZE; first += PATCH_SIDE) {
            squares[i] += descriptor[first + i] * descriptor[first + i];
        }
    }
    const Four *fours = (const Four *)squares;
    Four sum = (fours[0] + fours[2]) + (fours[1] + fours[3]);
    float factor = 1 / (sqrtf((sum[0] + sum[2]) + (sum[1] + sum[3])) + 1e-12F);
    for (int i = 0; i < SIFT_SIZE; i++) {
        descriptor[i] = min_float(descriptor[i] * factor, cap);
    }
}

/* The weights are separable, so samples go to the rows of cells first, and then to the cells. */
static void bin_patch(const PatchGradients *gradients, const CellWeights *weights,
                      float descriptor[SIFT_SIZE]) {
    _Alignas(64) float columns[SIFT_SIDE][SIFT_BINS][PATCH_SIDE];
    bin_columns(gradients, weights, 0, columns);
    bin_columns(gradients, weights, 1, columns);
    bin_columns(gradients, weights, 2, columns);
    bin_columns(gradients, weights, 3, columns);
    for (int row = 0; row < SIFT_SIDE; row++) {
        for (int bin = 0; bin < SIFT_BINS; bin += 4) {
            bin_row(&columns[row][bin], weights, descriptor + row * SIFT_SIDE * SIFT_BINS + bin);
        }
    }
    normalise(descriptor, BIN_CAP);
    normalise(descriptor, 1);
}

#endif
