/* The lane kernels, written once and compiled for each vector level. A lane's arithmetic depends on no other
 * lane, so every level gives the same bits.
 *
 * Let F and G be the running sums of source and target. Under the shift t, the moves that go more than k
 * bins forwards exceed k by sum_i max(t - (G[i + k] - F[i]), 0) in all, and those that go backwards by
 * sum_i max((G[i] - F[i + k]) - t, 0). So C(t) is a sum of hinges whose corners are known beforehand, and its
 * slope is a weighted count of the corners on each side of t: the bisection needs no merge and no branch. */
#ifndef GYRE_TRANSPORT_LANES_KERNELS_H
#define GYRE_TRANSPORT_LANES_KERNELS_H

#include "engine/transport/lanes_vector.h"

/* The largest totals for which a kernel's sums stay within 31 bits. */
enum { EIGHT_BINS_LARGEST_TOTAL = 1 << 26, LINEAR_LARGEST_TOTAL = 1 << 22 };

typedef struct {
    Lanes forward[HINGE_COUNT][8];
    Lanes backward[HINGE_COUNT][8];
    Lanes total;
} Corners;

static inline void find_corners(const uint32_t *from, const uint32_t *to, size_t count, Corners *corners) {
    MassLanes from_sums[8 + HINGE_COUNT];
    MassLanes to_sums[8 + HINGE_COUNT];
    MassLanes bits = lanes_accumulate(from, 8, count, from_sums) | lanes_accumulate(to, 8, count, to_sums);
    LaneScales scales = lanes_scale(from_sums[7], to_sums[7], bits, EIGHT_BINS_LARGEST_TOTAL);
    corners->total = scales.total;

    for (int i = 0; i < 8; i++) {
        from_sums[i] *= scales.from;
        to_sums[i] *= scales.to;
    }
    for (int i = 0; i < HINGE_COUNT; i++) {
        from_sums[8 + i] = from_sums[i] + (MassLanes)scales.total;
        to_sums[8 + i] = to_sums[i] + (MassLanes)scales.total;
    }
    for (int k = 0; k < HINGE_COUNT; k++) {
        for (int i = 0; i < 8; i++) {
            corners->forward[k][i] = (Lanes)(to_sums[i + k] - from_sums[i]);
            corners->backward[k][i] = (Lanes)(to_sums[i] - from_sums[i + k]);
        }
    }
}

static inline void weigh_hinges(const Lanes amounts[HINGE_COUNT], const double *hinges,
                                double sums[LANE_COUNT]) {
#pragma omp simd
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        sums[lane] = hinges[0] * amounts[0][lane] + hinges[1] * amounts[1][lane] +
                     hinges[2] * amounts[2][lane] + hinges[3] * amounts[3][lane];
    }
}

/* The lanes in which the cost falls to the right of the shift. */
static inline Lanes cost_falls(const Corners *corners, const double *hinges, bool quadratic, Lanes shift) {
    Lanes slopes[HINGE_COUNT];
#pragma GCC unroll 4
    for (int k = 0; k < HINGE_COUNT; k++) {
        Lanes above = {0};
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) {
            above += corners->forward[k][i] > shift;
            if (k > 0) {
                above += corners->backward[k][i] > shift;
            }
        }
        /* The first hinge has the same corners forwards and backwards. */
        slopes[k] = 8 + (k == 0 ? above + above : above);
    }
    if (quadratic) {
        return slopes[0] + 2 * (slopes[1] + slopes[2] + slopes[3]) < 0;
    }

    double sums[LANE_COUNT];
    weigh_hinges(slopes, hinges, sums);
    Lanes falls = {0};
#pragma omp simd
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        falls[lane] = sums[lane] < 0 ? -1 : 0;
    }
    return falls;
}

static inline Lanes bisect_hinges(const Corners *corners, const double *hinges) {
    Lanes low = {0};
    Lanes high = {0};
    for (int i = 0; i < 7; i++) {
        low = lanes_min(low, corners->forward[0][i]);
        high = lanes_max(high, corners->forward[0][i]);
    }

    bool quadratic = hinges[1] == 2 && hinges[2] == 2 && hinges[3] == 2;
    for (int left = lanes_halvings(high - low); left > 0; left--) {
        Lanes middle = (low + high) >> 1;
        Lanes falls = cost_falls(corners, hinges, quadratic, middle);
        low = lanes_select(falls, middle + 1, low);
        high = lanes_select(falls, high, middle);
    }
    return high;
}

static void solve_eight_bins(const uint32_t *from, const uint32_t *to, size_t count, const double *hinges,
                             double *costs) {
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        size_t used = count - first < LANE_COUNT ? count - first : LANE_COUNT;
        Corners corners;
        find_corners(from + 8 * first, to + 8 * first, used, &corners);
        Lanes shift = bisect_hinges(&corners, hinges);

        Lanes excess[HINGE_COUNT] = {{0}};
        for (int k = 0; k < HINGE_COUNT; k++) {
            for (int i = 0; i < 8; i++) {
                excess[k] +=
                    lanes_max(corners.backward[k][i], shift) - lanes_min(corners.forward[k][i], shift);
            }
        }
        double sums[LANE_COUNT];
        weigh_hinges(excess, hinges, sums);
        lanes_store(sums, corners.total, used, costs + first);
    }
}

static inline Lanes bisect_median(const Lanes *values, size_t count) {
    Lanes low = values[0];
    Lanes high = values[0];
    for (size_t i = 1; i < count; i++) {
        low = lanes_min(low, values[i]);
        high = lanes_max(high, values[i]);
    }

    for (int left = lanes_halvings(high - low); left > 0; left--) {
        Lanes middle = (low + high) >> 1;
        Lanes above[2] = {{0}};
#pragma GCC unroll 4
        for (size_t i = 0; i + 1 < count; i += 2) {
            above[0] -= values[i] > middle;
            above[1] -= values[i + 1] > middle;
        }
        if (count % 2 == 1) {
            above[0] -= values[count - 1] > middle;
        }
        Lanes falls = above[0] + above[1] > (int32_t)(count / 2);
        low = lanes_select(falls, middle + 1, low);
        high = lanes_select(falls, high, middle);
    }
    return high;
}

/* Linear cost has the first hinge alone: C(t) is the sum of |G[i] - F[i] - t|, least at the median. */
static void solve_linear(const uint32_t *from, const uint32_t *to, size_t bins, size_t count, double *costs) {
    MassLanes from_sums[LINEAR_KERNEL_MOST_BINS];
    MassLanes to_sums[LINEAR_KERNEL_MOST_BINS];
    Lanes *differences = (Lanes *)to_sums;

    for (size_t first = 0; first < count && bins > 0; first += LANE_COUNT) {
        size_t used = count - first < LANE_COUNT ? count - first : LANE_COUNT;
        MassLanes bits = lanes_accumulate(from + bins * first, bins, used, from_sums) |
                         lanes_accumulate(to + bins * first, bins, used, to_sums);
        LaneScales scales = lanes_scale(from_sums[bins - 1], to_sums[bins - 1], bits, LINEAR_LARGEST_TOTAL);
        for (size_t i = 0; i < bins; i++) {
            differences[i] = (Lanes)(to_sums[i] * scales.to - from_sums[i] * scales.from);
        }

        Lanes median = bisect_median(differences, bins);
        Lanes flow = {0};
        for (size_t i = 0; i < bins; i++) {
            flow += lanes_max(differences[i], median) - lanes_min(differences[i], median);
        }
        double sums[LANE_COUNT];
        for (int lane = 0; lane < LANE_COUNT; lane++) {
            sums[lane] = flow[lane];
        }
        lanes_store(sums, scales.total, used, costs + first);
    }
}

#endif
