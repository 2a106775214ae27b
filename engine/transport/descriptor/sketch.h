/* What the screen compares: five numbers for each cell, whose plain differences roughly follow the cost. A
 * target's are rounded to eight bits in all, so that vector code can look their differences up. */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_SKETCH_H
#define GYRE_TRANSPORT_DESCRIPTOR_SKETCH_H

#include "base/numbers.h"
#include "engine/transport/descriptor/histograms.h"

#include <stdlib.h>

/* The two phases of the first harmonic, the two of the second, and the weight. */
enum { SKETCH_ROWS = 5, FINE_ROWS = 3, SKETCH_SIZE = SKETCH_ROWS * CELL_COUNT };

/* A number is from 0 to SKETCH_TOP. The levels below suit the spread of the numbers in photos, whose standard
 * deviation is about 5 in the fine rows, and 2 to 4 in the others. */
enum { SKETCH_TOP = 17, SKETCH_MIDDLE = 9, USUAL_WEIGHT = 87 };

/* A target's number is rounded to one of four levels in a fine row, and to one of the inner two in another.
 */
enum { LOW_LEVEL = 6, HIGH_LEVEL = SKETCH_TOP - LOW_LEVEL };

typedef struct {
    uint8_t rows[SKETCH_ROWS][CELL_COUNT];
} Sketch;

/* From a sum that is counted in eighths. */
static inline uint8_t sketch_number(int16_t sum) {
    int16_t number = (int16_t)((int16_t)(sum + 8 * SKETCH_MIDDLE) >> 3);
    return (uint8_t)clamp_int16(number, 0, SKETCH_TOP);
}

/* Square waves stand in for sines. */
static inline void sketch_of(const Histograms *restrict histograms, Sketch *restrict sketch) {
    int16_t sums[CELL_BINS][CELL_COUNT];
    for (int i = 0; i < (CELL_BINS - 1) * CELL_COUNT; i++) {
        ((int16_t *)sums)[i] = (int16_t)((const int8_t *)histograms)[i];
    }
    int16_t waves[SKETCH_ROWS][CELL_COUNT];
#pragma omp simd
    for (int cell = 0; cell < CELL_COUNT; cell++) {
        int first = sums[0][cell] + sums[1][cell];
        int second = sums[2][cell] + sums[3][cell];
        int third = sums[4][cell] + sums[5][cell];
        int fourth = sums[6][cell];
        int between = sums[0][cell] + sums[3][cell] + sums[4][cell];
        waves[0][cell] = (int16_t)(first + second - third - fourth);
        waves[1][cell] = (int16_t)(first - second - third + fourth);
        waves[2][cell] = (int16_t)(first - second + third - fourth);
        waves[3][cell] = (int16_t)(2 * between - first - second - third - fourth);
        waves[4][cell] = (int16_t)(2 * (histograms->weights[cell] - USUAL_WEIGHT));
    }
    for (int i = 0; i < SKETCH_SIZE; i++) {
        ((uint8_t *)sketch)[i] = sketch_number(((const int16_t *)waves)[i]);
    }
}

/* The number of the nearest level, and back. */
static inline uint8_t sketch_code(int row, uint8_t number) {
    uint8_t is_high = number >= SKETCH_MIDDLE;
    return row < FINE_ROWS ? is_high + (number >= LOW_LEVEL / 2) + (number > SKETCH_TOP - LOW_LEVEL / 2)
                           : is_high;
}

static inline uint8_t sketch_level(int row, int code) {
    static const uint8_t LEVELS[] = {0, LOW_LEVEL, HIGH_LEVEL, SKETCH_TOP};
    return LEVELS[code + (row >= FINE_ROWS)];
}

/* How far a query's number is from its own level. No target comes nearer, so costs are counted from there,
 * and those that matter fit in a byte. */
static inline int sketch_rounding(int row, uint8_t number) {
    return abs(number - sketch_level(row, sketch_code(row, number)));
}

#endif
