/* The encoding in plain C, one cell to a vector lane. Each vector level's file includes this. */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_ENCODE_LOOPS_H
#define GYRE_TRANSPORT_DESCRIPTOR_ENCODE_LOOPS_H

#include "base/numbers.h"
#include "engine/transport/descriptor/histograms.h"

#include <math.h>
#include <string.h>
#ifdef __AVX2__
#include <immintrin.h>
#endif

/* All is in whole numbers of 16 bits. A root is counted in sixteenths. */
static const float ROOT_SCALE = 16;

/* Running sums blur a histogram, and taking away 3/8 of each bin's neighbours undoes most of that. */
enum { OWN_SHARE = 8, NEIGHBOUR_SHARE = 3 };

/* Neighbouring cells share their pixels, and 0.16 of each of a cell's four neighbours is taken away too. */
enum { ONE = 1 << 15, CELL_SHARPENING = ONE * 16 / 100 };

static const float DESCRIPTOR_LENGTH = 160;
static const float WEIGHT_SCALE = 0.7F;

/* A faint cell among strong ones comes out below 0. */
enum { WEIGHT_FLOOR = 64 };

/* One number for each cell. They go by address, as not every level has a register this wide. */
typedef int16_t Cells __attribute__((vector_size(CELL_COUNT * sizeof(int16_t)), may_alias));

/* `share` is counted in ONEs. */
static inline void scale_cells(Cells *cells, int16_t share) {
#ifdef __AVX2__
    *cells = (Cells)_mm256_mulhrs_epi16((__m256i)*cells, _mm256_set1_epi16(share));
#else
    int16_t *values = (int16_t *)cells;
    for (int cell = 0; cell < CELL_COUNT; cell++) {
        values[cell] = (int16_t)((values[cell] * share + ONE / 2) >> 15);
    }
#endif
}

static inline uint32_t root_of(uint32_t word, int bin) {
    return (uint32_t)(int)(sqrtf((float)(int)(word >> bin * 8 & UINT8_MAX)) * ROOT_SCALE + 0.5F);
}

/* A pair of cells is four words, of four bins each. */
static inline void take_roots(const uint8_t *descriptor, Cells roots[CELL_BINS]) {
    enum { PAIRS = CELL_COUNT / 2 };
    uint32_t words[PAIRS][4];
    uint32_t pairs[CELL_BINS][PAIRS];
    memcpy(words, descriptor, sizeof words);
#pragma omp simd
    for (int pair = 0; pair < PAIRS; pair++) {
#pragma GCC unroll 8
        for (int bin = 0; bin < CELL_BINS; bin++) {
            pairs[bin][pair] =
                root_of(words[pair][bin / 4], bin % 4) | root_of(words[pair][2 + bin / 4], bin % 4) << 16;
        }
    }
    memcpy(roots, pairs, sizeof pairs);
}

/* At the rim a cell stands in for its missing neighbour. A row of cells is one 64-bit lane. */
static inline void sharpen_across_cells(Cells *cells) {
    typedef uint64_t Rows __attribute__((vector_size(sizeof(Cells))));
    Rows rows = (Rows)*cells;
    Cells around = (Cells)(rows << 16 | (rows & UINT16_MAX)) + (Cells)(rows >> 16 | rows >> 48 << 48) +
                   (Cells)(Rows){rows[0], rows[0], rows[1], rows[2]} +
                   (Cells)(Rows){rows[1], rows[2], rows[3], rows[3]};
    scale_cells(&around, CELL_SHARPENING);
    *cells -= around;
}

static inline void encode_one(const uint8_t *restrict descriptor, Histograms *restrict histograms) {
    Cells roots[CELL_BINS];
    Cells bins[CELL_BINS];
    Cells totals = {0};
    take_roots(descriptor, roots);
#pragma GCC unroll 8
    for (int bin = 0; bin < CELL_BINS; bin++) {
        bins[bin] = OWN_SHARE * roots[bin] - NEIGHBOUR_SHARE * (roots[(bin + 1) % CELL_BINS] +
                                                                roots[(bin + CELL_BINS - 1) % CELL_BINS]);
        sharpen_across_cells(&bins[bin]);
        totals += bins[bin];
    }
    const int16_t *values = (const int16_t *)bins;
    int squares = 1;
    for (int i = 0; i < CELL_BINS * CELL_COUNT; i++) {
        squares += values[i] * values[i];
    }
    float factor = min_float(ONE * DESCRIPTOR_LENGTH / sqrtf((float)squares), ONE - 1);

    Cells mean = (totals + CELL_BINS / 2) >> 3;
    Cells running = {0};
#pragma GCC unroll 8
    for (int bin = 0; bin < CELL_BINS - 1; bin++) {
        running += bins[bin] - mean;
        bins[bin] = running;
        scale_cells(&bins[bin], (int16_t)factor);
    }
    scale_cells(&totals, (int16_t)(factor * WEIGHT_SCALE));
    bins[CELL_BINS - 1] = totals + WEIGHT_FLOOR;

    enum { SUMS = sizeof histograms->sums };
    for (int i = 0; i < SUMS; i++) {
        ((int8_t *)histograms)[i] = (int8_t)clamp_int16(values[i], -RUNNING_SUM_LIMIT, RUNNING_SUM_LIMIT);
    }
    for (int cell = 0; cell < CELL_COUNT; cell++) {
        histograms->weights[cell] = (uint8_t)clamp_int16(values[SUMS + cell], 0, UINT8_MAX);
    }
}

static void encode(const uint8_t *descriptors, size_t count, Histograms *histograms) {
    for (size_t i = 0; i < count; i++) {
        encode_one(descriptors + i * CELL_COUNT * CELL_BINS, &histograms[i]);
    }
}

#endif
