/* The screen, for the including file's Bytes and its operations on them. A byte lane holds four bits of one
 * target's sketch, and a shuffle looks up what they cost, as in the fast scan of Andre, Kermarrec and Le
 * Scouarnec (VLDB 2015). */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_SCREEN_LOOPS_H
#define GYRE_TRANSPORT_DESCRIPTOR_SCREEN_LOOPS_H

#include "engine/transport/descriptor/nearest_loops.h"
#include "engine/transport/descriptor/sketch.h"

enum {
    NIBBLES = 2 * RING_COUNT,
    PLACE_VECTORS = SCREEN_PLACES / sizeof(Bytes),
    STRIP_VECTORS = STRIP_TARGETS / sizeof(Bytes),
    /* They share each load of the targets. With the strip, that makes eight sums in registers. */
    SCREEN_QUERIES = 8 / STRIP_VECTORS
};

/* The first two rows of a ring share one nibble, and the others a second. */
enum { FIRST_NIBBLE_ROWS = 2 };
static const int ROW_SHIFTS[SKETCH_ROWS] = {0, 2, 0, 2, 3};

typedef struct {
    uint8_t nibbles[NIBBLES][STRIP_TARGETS];
} Strip;

_Static_assert(sizeof(Strip) <= (size_t)STRIP_TARGETS * SCREEN_TARGET_BYTES, "the room is enough");

/* The cost of each value of a nibble. */
typedef uint8_t Table __attribute__((vector_size(16), may_alias));

typedef struct {
    Table of[SKETCH_ROWS][SKETCH_TOP + 1];
} NumberTables;

/* At each place, the least cost so far and the layer that has it. */
typedef struct {
    Bytes costs[PLACE_VECTORS], layers[PLACE_VECTORS];
} Winners;

/* The last strip is filled up with repeats of the layer before, which never beat it. */
static void fill_strips(const Rings *targets, size_t count, Strip *strips) {
    for (size_t i = 0; i < strip_count(count) * STRIP_TARGETS; i++) {
        size_t source = i;
        while (source >= count) {
            source -= SCREEN_PLACES;
        }
        Sketch sketch;
        sketch_of(&targets[source], &sketch);
        uint8_t nibbles[2][RING_COUNT] = {0};
#pragma GCC unroll 5
        for (int row = 0; row < SKETCH_ROWS; row++) {
#pragma omp simd
            for (int ring = 0; ring < RING_COUNT; ring++) {
                nibbles[row >= FIRST_NIBBLE_ROWS][ring] +=
                    (uint8_t)(sketch_code(row, sketch.rows[row][ring]) << ROW_SHIFTS[row]);
            }
        }
#pragma GCC unroll 32
        for (int nibble = 0; nibble < NIBBLES; nibble++) {
            strips[i / STRIP_TARGETS].nibbles[nibble][i % STRIP_TARGETS] = ((const uint8_t *)nibbles)[nibble];
        }
    }
}

static void fill_number_tables(NumberTables *tables) {
    for (int row = 0; row < SKETCH_ROWS; row++) {
        for (int number = 0; number <= SKETCH_TOP; number++) {
            int least = sketch_rounding(row, (uint8_t)number);
            for (int nibble = 0; nibble < (int)sizeof(Table); nibble++) {
                int code = nibble >> ROW_SHIFTS[row] & (row < FINE_ROWS ? 3 : 1);
                tables->of[row][number][nibble] = (uint8_t)(abs(number - sketch_level(row, code)) - least);
            }
        }
    }
}

static inline void fill_tables(const NumberTables *numbers, const Rings *query, Table tables[NIBBLES]) {
    Sketch sketch;
    sketch_of(query, &sketch);
    for (int ring = 0; ring < RING_COUNT; ring++) {
        Table sums[2] = {0};
#pragma GCC unroll 5
        for (int row = 0; row < SKETCH_ROWS; row++) {
            sums[row >= FIRST_NIBBLE_ROWS] += numbers->of[row][sketch.rows[row][ring]];
        }
        tables[ring] = sums[0];
        tables[RING_COUNT + ring] = sums[1];
    }
}

static inline void screen_strip(Table tables[SCREEN_QUERIES][NIBBLES], const Strip *strip, uint8_t first_layer,
                                Winners winners[SCREEN_QUERIES]) {
    Bytes costs[SCREEN_QUERIES][STRIP_VECTORS] = {0};
#pragma GCC unroll 2
    for (int nibble = 0; nibble < NIBBLES; nibble++) {
#pragma GCC unroll 4
        for (int query = 0; query < SCREEN_QUERIES; query++) {
            Bytes table = bytes_repeat_table(tables[query][nibble]);
#pragma GCC unroll 4
            for (int i = 0; i < STRIP_VECTORS; i++) {
                costs[query][i] = bytes_add_saturated(
                    costs[query][i], bytes_look_up(table, ((const Bytes *)strip->nibbles[nibble])[i]));
            }
        }
    }

#pragma GCC unroll 4
    for (int i = 0; i < STRIP_VECTORS; i++) {
        Bytes layer = (Bytes){0} + (uint8_t)(first_layer + i / PLACE_VECTORS);
#pragma GCC unroll 4
        for (int query = 0; query < SCREEN_QUERIES; query++) {
            Bytes *best = &winners[query].costs[i % PLACE_VECTORS];
            Bytes *layers = &winners[query].layers[i % PLACE_VECTORS];
            Bytes least = bytes_min(*best, costs[query][i]);
            *layers ^= (*layers ^ layer) & ~(Bytes)(least == *best);
            *best = least;
        }
    }
}

/* A bit for each place whose cost is at least this. */
static inline uint64_t places_from(const Winners *winners, int cost) {
    uint64_t places = 0;
    for (int i = 0; i < PLACE_VECTORS; i++) {
        places |= bytes_at_least(winners->costs[i], (Bytes){0} + (uint8_t)cost) << i * sizeof(Bytes);
    }
    return places;
}

/* Bisects for the cost of the last finalist. */
static inline void choose_finalists(const Winners *winners, Finalists *finalists) {
    int last = 0;
#pragma GCC unroll 8
    for (int step = 128; step > 0; step /= 2) {
        last += step & -(__builtin_popcountll(~places_from(winners, last + step)) < FINALISTS);
    }
    uint64_t cheaper = ~places_from(winners, last);
    uint64_t level = (last < UINT8_MAX ? ~places_from(winners, last + 1) : UINT64_MAX) & ~cheaper;
    for (int i = 0; i < FINALISTS; i++) {
        int place = __builtin_ctzll(cheaper != 0 ? cheaper : level);
        level &= level - (cheaper == 0);
        cheaper &= cheaper - 1;
        finalists->targets[i] = (uint16_t)(((const uint8_t *)winners->layers)[place] * SCREEN_PLACES + place);
    }
}

static void screen(const Rings *queries, size_t count, const Rings *targets, size_t target_count, void *room,
                   Finalists *finalists) {
    Strip *strips = room;
    NumberTables numbers;
    fill_strips(targets, target_count, strips);
    fill_number_tables(&numbers);
    for (size_t first = 0; first < count; first += SCREEN_QUERIES) {
        Table tables[SCREEN_QUERIES][NIBBLES];
        Winners winners[SCREEN_QUERIES] = {0};
        for (size_t i = 0; i < SCREEN_QUERIES; i++) {
            fill_tables(&numbers, &queries[min_size(first + i, count - 1)], tables[i]);
            memset(winners[i].costs, UINT8_MAX, sizeof winners[i].costs);
        }
        for (size_t strip = 0; strip < strip_count(target_count); strip++) {
            screen_strip(tables, &strips[strip], (uint8_t)(strip * (STRIP_TARGETS / SCREEN_PLACES)), winners);
        }
        for (size_t i = 0; i < min_size(SCREEN_QUERIES, count - first); i++) {
            choose_finalists(&winners[i], &finalists[first + i]);
        }
    }
}

#endif
