/* The encoding in plain C, one cell to a vector lane. Each vector level's file includes this. */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_ENCODE_LOOPS_H
#define GYRE_TRANSPORT_DESCRIPTOR_ENCODE_LOOPS_H

#include "base/numbers.h"
#include "engine/transport/descriptor/rings.h"

#include <math.h>
#include <string.h>

/* Running sums blur a histogram, and taking away this share of each bin's neighbours undoes most of that. */
static const float SHARPENING = 0.375F;
/* Neighbouring cells share their pixels, and this much of each of a cell's four neighbours is taken away too.
 */
static const float CELL_SHARPENING = 0.16F;
static const float DESCRIPTOR_LENGTH = 160;
static const float WEIGHT_SCALE = 0.7F;
/* A faint cell among strong ones comes out below 0. */
static const float WEIGHT_FLOOR = 64;

static inline void take_roots(const uint8_t *descriptor, float roots[RING_BINS][RING_COUNT]) {
    uint32_t words[2 * RING_COUNT];
    memcpy(words, descriptor, sizeof words);
#pragma GCC unroll 8
    for (int bin = 0; bin < RING_BINS; bin++) {
#pragma omp simd
        for (int cell = 0; cell < RING_COUNT; cell++) {
            roots[bin][cell] = sqrtf((float)(int)(words[2 * cell + bin / 4] >> bin % 4 * 8 & 0xff));
        }
    }
}

/* At the rim a cell stands in for its missing neighbour. */
#ifdef __AVX512F__
static inline void sharpen_across_cells(float cells[RING_COUNT]) {
    typedef float Cells __attribute__((vector_size(RING_COUNT * sizeof(float)), aligned(4), may_alias));
    Cells all = *(Cells *)cells;
#define PICK(...) ((Cells)_mm512_permutexvar_ps(_mm512_setr_epi32(__VA_ARGS__), all))
    Cells beside = PICK(0, 0, 1, 2, 4, 4, 5, 6, 8, 8, 9, 10, 12, 12, 13, 14) +
                   PICK(1, 2, 3, 3, 5, 6, 7, 7, 9, 10, 11, 11, 13, 14, 15, 15);
    *(Cells *)cells =
        all - CELL_SHARPENING * (beside + PICK(0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11) +
                                 PICK(4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 12, 13, 14, 15));
#undef PICK
}
#else
static inline void sharpen_across_cells(float cells[RING_COUNT]) {
    typedef float Row __attribute__((vector_size(4 * sizeof(float))));
    Row rows[4];
    Row sharp[4];
    memcpy(rows, cells, sizeof rows);
#pragma GCC unroll 4
    for (int y = 0; y < 4; y++) {
        Row row = rows[y];
        Row beside = (Row){row[0], row[0], row[1], row[2]} + (Row){row[1], row[2], row[3], row[3]};
        sharp[y] = row - CELL_SHARPENING * (beside + rows[max_int(y - 1, 0)] + rows[min_int(y + 1, 3)]);
    }
    memcpy(cells, sharp, sizeof sharp);
}
#endif

/* Adds in one fixed order, whatever the width of the vectors. */
static inline float add_lanes(float values[RING_COUNT]) {
#pragma GCC unroll 4
    for (int half = RING_COUNT / 2; half > 0; half /= 2) {
        for (int i = 0; i < half; i++) {
            values[i] += values[i + half];
        }
    }
    return values[0];
}

static inline int round_within(float value, float limit) {
    return (int)(min_float(max_float(value, -limit), limit) + 256.5F) - 256;
}

static inline void encode_one(const uint8_t *restrict descriptor, Rings *restrict rings) {
    float roots[RING_BINS][RING_COUNT];
    float bins[RING_BINS][RING_COUNT];
    float totals[RING_COUNT] = {0};
    float squares[RING_COUNT] = {0};
    take_roots(descriptor, roots);
#pragma GCC unroll 8
    for (int bin = 0; bin < RING_BINS; bin++) {
#pragma omp simd
        for (int cell = 0; cell < RING_COUNT; cell++) {
            float neighbours =
                roots[(bin + 1) % RING_BINS][cell] + roots[(bin + RING_BINS - 1) % RING_BINS][cell];
            bins[bin][cell] = roots[bin][cell] - SHARPENING * neighbours;
        }
        sharpen_across_cells(bins[bin]);
#pragma omp simd
        for (int cell = 0; cell < RING_COUNT; cell++) {
            totals[cell] += bins[bin][cell];
            squares[cell] += bins[bin][cell] * bins[bin][cell];
        }
    }

    float factor = DESCRIPTOR_LENGTH / sqrtf(add_lanes(squares) + 1e-6F);
    float running[RING_COUNT] = {0};
    int numbers[RING_BINS * RING_COUNT];
#pragma GCC unroll 8
    for (int bin = 0; bin < RING_BINS - 1; bin++) {
#pragma omp simd
        for (int cell = 0; cell < RING_COUNT; cell++) {
            running[cell] += bins[bin][cell] - totals[cell] * (1.0F / RING_BINS);
            numbers[bin * RING_COUNT + cell] = round_within(running[cell] * factor, RING_SUM_LIMIT);
        }
    }
#pragma omp simd
    for (int cell = 0; cell < RING_COUNT; cell++) {
        numbers[(RING_BINS - 1) * RING_COUNT + cell] =
            round_within(totals[cell] * factor * WEIGHT_SCALE + WEIGHT_FLOOR, UINT8_MAX);
    }
    for (size_t i = 0; i < sizeof *rings; i++) {
        ((uint8_t *)rings)[i] = (uint8_t)numbers[i];
    }
}

static void encode(const uint8_t *descriptors, size_t count, Rings *rings) {
    for (size_t i = 0; i < count; i++) {
        encode_one(descriptors + i * RING_COUNT * RING_BINS, &rings[i]);
    }
}

#endif
