/* What the screen compares: five numbers for each ring, whose plain differences roughly follow the cost. A
 * target's are rounded to eight bits in all, so that vector code can look their differences up. */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_SKETCH_H
#define GYRE_TRANSPORT_DESCRIPTOR_SKETCH_H

#include "base/numbers.h"
#include "engine/transport/descriptor/rings.h"

#include <stdlib.h>

/* The two phases of the first harmonic, the two of the second, and the weight. */
enum { SKETCH_ROWS = 5, FINE_ROWS = 3, SKETCH_SIZE = SKETCH_ROWS * RING_COUNT };

/* A number is from 0 to SKETCH_TOP. The levels below suit the spread of the numbers in photos, whose standard
 * deviation is about 5 in the fine rows, and 2 to 4 in the others. */
enum { SKETCH_TOP = 17, SKETCH_MIDDLE = 9, USUAL_WEIGHT = 87 };

/* A target's number is rounded to one of four levels in a fine row, and to one of the inner two in another. */
enum { LOW_LEVEL = 6, HIGH_LEVEL = SKETCH_TOP - LOW_LEVEL };

typedef struct {
    uint8_t rows[SKETCH_ROWS][RING_COUNT];
} Sketch;

static inline uint8_t sketch_number(int16_t sum) {
    int16_t number = (int16_t)((int16_t)(sum >> 3) + SKETCH_MIDDLE);
    number = (int16_t)(number > 0 ? number : 0);
    return (uint8_t)(number < SKETCH_TOP ? number : SKETCH_TOP);
}

/* Square waves stand in for sines. */
static inline void sketch_of(const Rings *restrict rings, Sketch *restrict sketch) {
    const int8_t(*sums)[RING_COUNT] = rings->sums;
#pragma omp simd
    for (int ring = 0; ring < RING_COUNT; ring++) {
        int first = sums[0][ring] + sums[1][ring];
        int second = sums[2][ring] + sums[3][ring];
        int third = sums[4][ring] + sums[5][ring];
        int8_t fourth = sums[6][ring];
        int between = sums[0][ring] + sums[3][ring] + sums[4][ring];
        sketch->rows[0][ring] = sketch_number((int16_t)(first + second - third - fourth));
        sketch->rows[1][ring] = sketch_number((int16_t)(first - second - third + fourth));
        sketch->rows[2][ring] = sketch_number((int16_t)(first - second + third - fourth));
        sketch->rows[3][ring] = sketch_number((int16_t)(2 * between - first - second - third - fourth));
        sketch->rows[4][ring] = sketch_number((int16_t)(2 * (rings->weights[ring] - USUAL_WEIGHT)));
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
