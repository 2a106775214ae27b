/* The screen, for the including file's Bytes and its operations on them. A byte lane holds four bits of one
 * target's sketch, and a shuffle looks up what they cost, as in the fast scan of Andre, Kermarrec and Le
 * Scouarnec (VLDB 2015). */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_SCREEN_LOOPS_H
#define GYRE_TRANSPORT_DESCRIPTOR_SCREEN_LOOPS_H

#include "engine/transport/descriptor/nearest_loops.h"
#include "engine/transport/descriptor/sketch.h"

#include <immintrin.h>
#include <pthread.h>

enum {
    NIBBLES = 2 * CELL_COUNT,
    PLACE_VECTORS = SCREEN_PLACES / sizeof(Bytes),
    /* A pass over the nibbles keeps eight sums in registers. Its queries share each load of the targets. */
    PASS_LAYERS = 2,
    PASS_QUERIES = 8 / (PASS_LAYERS * PLACE_VECTORS)
};

/* The first two rows of a cell share one nibble, and the others a second. */
enum { FIRST_NIBBLE_ROWS = 2 };
static const int ROW_SHIFTS[SKETCH_ROWS] = {0, 2, 0, 2, 3};

typedef struct {
    uint8_t nibbles[NIBBLES][SCREEN_PLACES];
} Layer;

/* The cost of each value of a nibble. */
typedef uint8_t Table __attribute__((vector_size(16), may_alias));

/* The share of a table that comes from one number of the query. */
static Table number_tables[SKETCH_ROWS][SKETCH_TOP + 1];
static pthread_once_t number_tables_once = PTHREAD_ONCE_INIT;

/* At each place, the least cost so far and the layer that has it. */
typedef struct {
    Bytes costs[PLACE_VECTORS], layers[PLACE_VECTORS];
} Winners;

static inline void nibbles_of(const Histograms *target, uint8_t nibbles[restrict NIBBLES]) {
    Sketch sketch;
    sketch_of(target, &sketch);
#pragma omp simd
    for (int cell = 0; cell < CELL_COUNT; cell++) {
        uint8_t sums[2] = {0};
#pragma GCC unroll 5
        for (int row = 0; row < SKETCH_ROWS; row++) {
            sums[row >= FIRST_NIBBLE_ROWS] +=
                (uint8_t)(sketch_code(row, sketch.rows[row][cell]) << ROW_SHIFTS[row]);
        }
        nibbles[cell] = sums[0];
        nibbles[CELL_COUNT + cell] = sums[1];
    }
}

/* Four perfect shuffles of its rows transpose a square of this side. */
enum { SQUARE_SIDE = sizeof(Table) };

static inline void transpose(Table rows[SQUARE_SIDE]) {
#pragma GCC unroll 4
    for (int round = 0; round < 4; round++) {
        Table mixed[SQUARE_SIDE];
#pragma GCC unroll 8
        for (int i = 0; i < SQUARE_SIDE / 2; i++) {
            mixed[2 * i] = (Table)_mm_unpacklo_epi8((__m128i)rows[i], (__m128i)rows[i + SQUARE_SIDE / 2]);
            mixed[2 * i + 1] = (Table)_mm_unpackhi_epi8((__m128i)rows[i], (__m128i)rows[i + SQUARE_SIDE / 2]);
        }
#pragma GCC unroll 16
        for (int i = 0; i < SQUARE_SIDE; i++) {
            rows[i] = mixed[i];
        }
    }
}

static void sketch_layers(const Layers *layers) {
    for (size_t first = 0; first < layers->layer_count * SCREEN_PLACES; first += SQUARE_SIDE) {
        Layer *layer = (Layer *)layers->sketches + first / SCREEN_PLACES;
        Table nibbles[SQUARE_SIDE][NIBBLES / SQUARE_SIDE];
        for (size_t i = 0; i < SQUARE_SIDE; i++) {
            nibbles_of(&layers->targets[layers->order[first + i]], (uint8_t *)nibbles[i]);
        }
        for (int half = 0; half < NIBBLES / SQUARE_SIDE; half++) {
            Table square[SQUARE_SIDE];
#pragma GCC unroll 16
            for (int i = 0; i < SQUARE_SIDE; i++) {
                square[i] = nibbles[i][half];
            }
            transpose(square);
#pragma GCC unroll 16
            for (int i = 0; i < SQUARE_SIDE; i++) {
                *(Table *)&layer->nibbles[half * SQUARE_SIDE + i][first % SCREEN_PLACES] = square[i];
            }
        }
    }
}

static void fill_number_tables(void) {
    for (int row = 0; row < SKETCH_ROWS; row++) {
        for (int number = 0; number <= SKETCH_TOP; number++) {
            int least = sketch_rounding(row, (uint8_t)number);
            for (int nibble = 0; nibble < (int)sizeof(Table); nibble++) {
                int code = nibble >> ROW_SHIFTS[row] & (row < FINE_ROWS ? 3 : 1);
                number_tables[row][number][nibble] = (uint8_t)(abs(number - sketch_level(row, code)) - least);
            }
        }
    }
}

static inline void fill_tables(const Histograms *query, Table tables[NIBBLES]) {
    Sketch sketch;
    sketch_of(query, &sketch);
    /* Volatile, because loads are faster than the extracts that the compiler would use. */
    const volatile Sketch *stored = &sketch;
#pragma GCC unroll 4
    for (int cell = 0; cell < CELL_COUNT; cell++) {
        Table sums[2] = {0};
#pragma GCC unroll 5
        for (int row = 0; row < SKETCH_ROWS; row++) {
            sums[row >= FIRST_NIBBLE_ROWS] += number_tables[row][stored->rows[row][cell]];
        }
        tables[cell] = sums[0];
        tables[CELL_COUNT + cell] = sums[1];
    }
}

static inline __attribute__((always_inline)) void screen_pass(Table tables[PASS_QUERIES][NIBBLES],
                                                              const Layer *layers, size_t first_layer,
                                                              int layer_count,
                                                              Winners winners[PASS_QUERIES]) {
    Bytes costs[PASS_QUERIES][PASS_LAYERS * PLACE_VECTORS] = {0};
#pragma GCC unroll 4
    for (int nibble = 0; nibble < NIBBLES; nibble++) {
#pragma GCC unroll 4
        for (int query = 0; query < PASS_QUERIES; query++) {
            Bytes table = bytes_repeat_table(tables[query][nibble]);
#pragma GCC unroll 4
            for (int i = 0; i < layer_count * PLACE_VECTORS; i++) {
                const Bytes *codes = (const Bytes *)layers[first_layer + i / PLACE_VECTORS].nibbles[nibble];
                costs[query][i] =
                    bytes_add_saturated(costs[query][i], bytes_look_up(table, codes[i % PLACE_VECTORS]));
            }
        }
    }

#pragma GCC unroll 4
    for (int i = 0; i < layer_count * PLACE_VECTORS; i++) {
        Bytes layer = (Bytes){0} + (uint8_t)(first_layer + i / PLACE_VECTORS);
#pragma GCC unroll 4
        for (int query = 0; query < PASS_QUERIES; query++) {
            Bytes *best = &winners[query].costs[i % PLACE_VECTORS];
            Bytes *best_layers = &winners[query].layers[i % PLACE_VECTORS];
            Bytes least = bytes_min(*best, costs[query][i]);
            *best_layers ^= (*best_layers ^ layer) & ~(Bytes)(least == *best);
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
static inline void choose_finalists(const Winners *winners, const uint32_t *order,
                                    uint32_t finalists[FINALISTS]) {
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
        finalists[i] = order[((const uint8_t *)winners->layers)[place] * SCREEN_PLACES + place];
    }
}

/* Straight from where the targets lie: a bin of all the histograms of one takes sixteen lanes. */
static inline Nearest price_finalists(const Histograms *query, const Histograms *targets,
                                      const uint32_t finalists[FINALISTS], Nearest nearest) {
    typedef Table Bin __attribute__((aligned(1)));
    enum { AT_ONCE = sizeof(Bytes) / sizeof(Bin) };
    Bytes own[CELL_BINS];
#pragma GCC unroll 8
    for (int bin = 0; bin < CELL_BINS; bin++) {
        own[bin] = bytes_repeat_table(((const Bin *)query)[bin]) + (uint8_t)(bin < CELL_BINS - 1 ? BIAS : 0);
    }
    for (int first = 0; first < FINALISTS; first += AT_ONCE) {
        Bytes theirs[CELL_BINS];
#pragma GCC unroll 8
        for (int bin = 0; bin < CELL_BINS; bin++) {
            Table bins[AT_ONCE];
#pragma GCC unroll 4
            for (int i = 0; i < AT_ONCE; i++) {
                bins[i] = ((const Bin *)&targets[finalists[first + i]])[bin];
            }
            theirs[bin] = bytes_join_tables(bins);
        }
        Words costs = half_costs(own, theirs, 1);
#pragma GCC unroll 4
        for (int i = 0; i < AT_ONCE; i++) {
            nearest = nearest_with(nearest,
                                   (uint32_t)(costs[2 * i] + costs[2 * i + 1]) << 16 | finalists[first + i]);
        }
    }
    return nearest;
}

static void screen(const Histograms *queries, const uint32_t *chosen, size_t count, const Layers *layers,
                   Nearest *nearest) {
    pthread_once(&number_tables_once, fill_number_tables);
    for (size_t first = 0; first < count; first += PASS_QUERIES) {
        Table tables[PASS_QUERIES][NIBBLES];
        Winners winners[PASS_QUERIES];
        for (size_t i = 0; i < PASS_QUERIES; i++) {
            fill_tables(&queries[chosen[min_size(first + i, count - 1)]], tables[i]);
            for (int k = 0; k < PLACE_VECTORS; k++) {
                winners[i].costs[k] = ~(Bytes){0};
                winners[i].layers[k] = (Bytes){0};
            }
        }
        size_t layer = 0;
        for (; layer + PASS_LAYERS <= layers->layer_count; layer += PASS_LAYERS) {
            screen_pass(tables, (const Layer *)layers->sketches, layer, PASS_LAYERS, winners);
        }
        if (layer < layers->layer_count) {
            screen_pass(tables, (const Layer *)layers->sketches, layer, 1, winners);
        }

        uint32_t finalists[PASS_QUERIES][FINALISTS];
        for (size_t i = 0; i < PASS_QUERIES; i++) {
            choose_finalists(&winners[i], layers->order, finalists[i]);
        }
        for (size_t i = 0; i < min_size(PASS_QUERIES, count - first); i++) {
            uint32_t query = chosen[first + i];
            nearest[query] = price_finalists(&queries[query], layers->targets, finalists[i], nearest[query]);
        }
    }
}

#endif
