/* Vectors as wide as the including file's compiler flags allow, with one problem in each lane. */
#ifndef GYRE_TRANSPORT_LANES_VECTOR_H
#define GYRE_TRANSPORT_LANES_VECTOR_H

#include "engine/transport/lanes.h"

#include <stdbool.h>
#include <string.h>

#if defined(__AVX512F__)
#define LANE_COUNT 16
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
#elif defined(__AVX2__)
#define LANE_COUNT 8
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#else
#define LANE_COUNT 4
#define EVEN_LANES 0, 2, 4, 6
#define ODD_LANES 1, 3, 5, 7
#endif

/* A comparison of two vectors gives -1 in the lanes where it holds, and 0 in the others. */
typedef int32_t Lanes __attribute__((vector_size(4 * LANE_COUNT)));
typedef uint32_t MassLanes __attribute__((vector_size(4 * LANE_COUNT)));

static inline Lanes lanes_select(Lanes condition, Lanes chosen, Lanes other) {
    return (condition & chosen) | (~condition & other);
}

/* The compiler turns each of these loops into one instruction, or a few. */
static inline Lanes lanes_min(Lanes first, Lanes second) {
    Lanes least = first;
#pragma omp simd
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        least[lane] = first[lane] < second[lane] ? first[lane] : second[lane];
    }
    return least;
}

static inline Lanes lanes_max(Lanes first, Lanes second) {
    Lanes most = first;
#pragma omp simd
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        most[lane] = first[lane] > second[lane] ? first[lane] : second[lane];
    }
    return most;
}

/* How many halvings bring every lane's width down to 0. */
static inline int lanes_halvings(Lanes widths) {
    uint32_t bits = 0;
#pragma omp simd reduction(| : bits)
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        bits |= (uint32_t)widths[lane];
    }
    return bits == 0 ? 0 : 32 - __builtin_clz(bits);
}

/* Turns rows of eight numbers into eight vectors, by taking apart even and odd elements three times. */
static inline void lanes_transpose(MassLanes vectors[8]) {
#pragma GCC unroll 3
    for (int round = 0; round < 3; round++) {
        MassLanes parted[8];
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++) {
            parted[i] = __builtin_shufflevector(vectors[2 * i], vectors[2 * i + 1], EVEN_LANES);
            parted[i + 4] = __builtin_shufflevector(vectors[2 * i], vectors[2 * i + 1], ODD_LANES);
        }
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) {
            vectors[i] = parted[i];
        }
    }
}

/* Reads `width` <= 8 bins of `count` <= LANE_COUNT histograms, a vector for each bin. The rest is 0. */
static inline void lanes_load(const uint32_t *masses, size_t bins, size_t width, size_t count,
                              MassLanes vectors[8]) {
    if (bins == 8 && count == LANE_COUNT) {
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) {
            memcpy(&vectors[i], masses + i * LANE_COUNT, sizeof(MassLanes));
        }
    } else if (width == 8 && count == LANE_COUNT) {
        for (size_t lane = 0; lane < LANE_COUNT; lane++) {
            memcpy((char *)vectors + lane * 8 * sizeof *masses, masses + lane * bins, 8 * sizeof *masses);
        }
    } else {
        memset(vectors, 0, 8 * sizeof *vectors);
        for (size_t lane = 0; lane < count; lane++) {
            memcpy((char *)vectors + lane * 8 * sizeof *masses, masses + lane * bins, width * sizeof *masses);
        }
    }
    lanes_transpose(vectors);
}

/* Writes the running sums of each lane's masses, rounded up to a multiple of 8 bins. Returns the OR of the
 * masses, which tells whether a sum can have wrapped. */
static inline MassLanes lanes_accumulate(const uint32_t *masses, size_t bins, size_t count, MassLanes *sums) {
    MassLanes bits = {0};
    MassLanes sum = {0};
    for (size_t first = 0; first < bins; first += 8) {
        MassLanes vectors[8];
        lanes_load(masses + first, bins, bins - first < 8 ? bins - first : 8, count, vectors);
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) {
            bits |= vectors[i];
            sum += vectors[i];
            sums[first + i] = sum;
        }
    }
    return bits;
}

/* The factors that bring two sides to one total. All three are 0 in a lane that is declined. */
typedef struct {
    MassLanes from;
    MassLanes to;
    Lanes total;
} LaneScales;

/* `limit` bounds the common total, and so low that the sum of masses below it cannot wrap. */
static inline LaneScales lanes_scale(MassLanes from_total, MassLanes to_total, MassLanes mass_bits,
                                     uint32_t limit) {
    Lanes equal = from_total == to_total;
    MassLanes from_scale = (MassLanes)lanes_select(equal, -equal, (Lanes)to_total);
    MassLanes to_scale = (MassLanes)lanes_select(equal, -equal, (Lanes)from_total);
    Lanes product_fits = equal | ((from_total | to_total) <= UINT16_MAX);
    MassLanes total = from_total * from_scale;

    MassLanes taken = (MassLanes)((mass_bits < limit) & product_fits & (total <= limit) & (total != 0));
    return (LaneScales){.from = from_scale & taken, .to = to_scale & taken, .total = (Lanes)(total & taken)};
}

static inline void lanes_store(const double sums[LANE_COUNT], Lanes total, size_t count, double *costs) {
    double all[LANE_COUNT];
#pragma omp simd
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        double divisor = total[lane];
        all[lane] = (divisor > 0 ? sums[lane] : COST_DECLINED) / (divisor > 0 ? divisor : 1);
    }
    if (count == LANE_COUNT) {
        memcpy(costs, all, sizeof all);
    } else {
        memcpy(costs, all, count * sizeof *costs);
    }
}

#endif
