/* Optimal transport on the circle. Needs only libm and OpenMP; docs/transport.md explains the method.
 *
 * Both histograms are scaled to unit total mass. Every call is safe from many threads at once. */
#ifndef GYRE_TRANSPORT_H
#define GYRE_TRANSPORT_H

#include <gyre/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Atoms of mass on the circle. Positions may be in any order, may repeat, and wrap around. */
typedef struct GyreHistogram {
    size_t count;
    const double *positions; /* NULL for `count` equally spaced bins, the first at 0 */
    const double *masses;    /* 0 or more, and not all 0; NULL for equal masses */
} GyreHistogram;

typedef struct GyreCost {
    double period; /* the circle's length; default 1 */
    double power;  /* moving unit mass by d costs |d|^power, 1 or more; default 2 */

    /* If not NULL (the default), the cost in place of the power, for a move between two points of the
     * unrolled circle. It must be finite, stay the same when both points move by a period, grow without bound
     * for long moves, and be a Monge cost: price(a, c) + price(b, d) <= price(a, d) + price(b, c) for a < b
     * and c < d. Batches call it from many threads. */
    double (*price)(double from, double to, void *context);
    void *context;

    /* With real masses, how far above the least cost the answer may be. The default, 0, goes on to the limit
     * of rounding, which takes little longer. */
    double tolerance;
} GyreCost;

GYRE_API GyreCost gyre_cost_default(void);

typedef struct GyreTransport {
    double cost;  /* no root is taken */
    double shift; /* the mass that crosses position 0 forwards, less that which crosses it backwards */
    double gap;   /* the least cost is at most this far below, rounding aside */

    /* Every mass was a whole number up to 2^53, and the totals had a common multiple up to 2^61: no mass was
     * rounded, and no tolerance was used. Otherwise masses were rounded to 2^-60 of their total. */
    bool exact;
} GyreTransport;

/* Finds the cheapest way to move `from` onto `to`. For n atoms it takes O(n log M) with whole masses of total
 * M, and O(n log 1/tolerance) with real ones, after sorting. */
GYRE_API GyreStatus gyre_transport_solve(const GyreHistogram *from, const GyreHistogram *to,
                                         const GyreCost *cost, GyreTransport *result, GyreError *error);

typedef struct GyreMove {
    size_t from, to;     /* atoms, by their places in the caller's arrays */
    double mass;         /* the masses of all moves add up to 1 */
    double displacement; /* forwards is positive */
} GyreMove;

/* As gyre_transport_solve, with the moves in order around the circle. `moves` has room for the two counts'
 * sum. */
GYRE_API GyreStatus gyre_transport_plan(const GyreHistogram *from, const GyreHistogram *to,
                                        const GyreCost *cost, GyreTransport *result, GyreMove *moves,
                                        size_t *move_count, GyreError *error);

/* The histogram that the optimal plan gives `amount` of the way, from 0 to 1. Both arrays have room for the
 * two counts' sum. Positions come out in [0, period), and may repeat. */
GYRE_API GyreStatus gyre_transport_interpolate(const GyreHistogram *from, const GyreHistogram *to,
                                               const GyreCost *cost, double amount, double *positions,
                                               double *masses, size_t *count, GyreError *error);

typedef struct GyreCurvePoint {
    double cost;
    double left_slope, right_slope; /* they differ at a corner */
} GyreCurvePoint;

/* The cost of the best plan with each of these shifts. The curve is convex and piecewise linear. */
GYRE_API GyreStatus gyre_transport_curve(const GyreHistogram *from, const GyreHistogram *to,
                                         const GyreCost *cost, const double *shifts, size_t count,
                                         GyreCurvePoint *points, GyreError *error);

/* ---- Many problems, over OpenMP threads, with the same results for any number of them ---- */

/* From from[k] to to[k]. */
GYRE_API GyreStatus gyre_transport_batch(const GyreHistogram *from, const GyreHistogram *to, size_t count,
                                         const GyreCost *cost, GyreTransport *results, GyreError *error);

/* costs[i * to_count + k] is that from from[i] to to[k], and each histogram is sorted only once. One against
 * many has a `from_count` of 1. For all against all, pass the same array twice: with a power, that halves the
 * work. */
GYRE_API GyreStatus gyre_transport_matrix(const GyreHistogram *from, size_t from_count,
                                          const GyreHistogram *to, size_t to_count, const GyreCost *cost,
                                          double *costs, GyreError *error);

/* The fast call for whole masses on equally spaced bins. costs[k] is the least cost, for unit total mass and
 * with no root taken, of moving from[k * bins...] onto to[k * bins...], where neighbouring bins are one unit
 * apart and a move costs |x - y|^power. Exact, with the same bits for any thread count and vector level.
 * Totals may differ; GYRE_ERROR_LIMIT if their least common multiple is past 2^61. */
GYRE_API GyreStatus gyre_transport_batch_bins(const uint32_t *from, const uint32_t *to, size_t bins,
                                              size_t count, double power, double *costs, GyreError *error);

/* ---- Densities, rotations, gradients and barycentres. These take a power, and no callback ---- */

/* A piecewise constant density: each mass is spread evenly over an arc with its position in the middle. Arcs
 * may overlap, and one of width 0 is an atom. The uniform measure is {{1, NULL, NULL}, NULL, period}. */
typedef struct GyreArcs {
    GyreHistogram centres;
    const double *widths; /* from 0 to the period; NULL if every arc has `width` */
    double width;
} GyreArcs;

/* As gyre_transport_solve, to within the cost's tolerance. The result is never called exact. */
GYRE_API GyreStatus gyre_transport_solve_arcs(const GyreArcs *from, const GyreArcs *to, const GyreCost *cost,
                                              GyreTransport *result, GyreError *error);

/* The least cost over all rotations of `from`, and the rotation to add to its positions, in (-period / 2,
 * period / 2]. The search is global, and takes at most 8,192 solves. If very many rotations are about equally
 * good it ends before the tolerance is reached; the result's gap holds either way. */
GYRE_API GyreStatus gyre_transport_align(const GyreHistogram *from, const GyreHistogram *to,
                                         const GyreCost *cost, double *rotation, GyreTransport *result,
                                         GyreError *error);

typedef struct GyreGradient {
    double position, mass; /* the cost's derivatives in one atom's position, and in its mass as given */
} GyreGradient;

/* As gyre_transport_solve, with a gradient for each atom; either array may be NULL. Where the cost has a
 * corner, a derivative lies between the one-sided ones. For a mass of 0 it is that of adding some. */
GYRE_API GyreStatus gyre_transport_gradient(const GyreHistogram *from, const GyreHistogram *to,
                                            const GyreCost *cost, GyreTransport *result,
                                            GyreGradient *from_gradients, GyreGradient *to_gradients,
                                            GyreError *error);

/* The `bins` masses, adding up to 1, whose weighted mean cost to the `count` histograms is least: the global
 * minimum, to rounding. `weights` is NULL for equal ones, and `positions` for equally spaced bins. `count`
 * times `bins` is at most 2^22. */
GYRE_API GyreStatus gyre_transport_barycentre(const GyreHistogram *histograms, const double *weights,
                                              size_t count, const GyreCost *cost, const double *positions,
                                              size_t bins, double *masses, double *mean_cost,
                                              GyreError *error);

/* ---- Significance tests, over OpenMP threads, with the same results for any number of them ---- */

/* Start from {.size = sizeof(GyreTestOptions)}, or pass NULL: a field that is 0 has its default. */
typedef struct GyreTestOptions {
    size_t size;
    size_t draws; /* permutations, or simulated samples; default 9,999 */
    uint64_t seed;

    /* Each atom is one observation, and its mass is a weight that stays with it. By default a mass is a whole
     * number of observations. */
    bool is_weighted;

    size_t first_draw; /* the seed's draws before this one are passed over: for a long test made in parts */
} GyreTestOptions;

typedef struct GyreTest {
    double cost;    /* the statistic */
    double p_value; /* (1 + the draws that cost at least as much) / (1 + draws) */
    size_t draws;
} GyreTest;

/* A permutation test of whether two samples come from one distribution. */
GYRE_API GyreStatus gyre_transport_test(const GyreHistogram *first, const GyreHistogram *second,
                                        const GyreCost *cost, const GyreTestOptions *options, GyreTest *test,
                                        GyreError *error);

/* A Monte Carlo test of whether a sample comes from the uniform distribution; it takes no callback. The
 * sample is either atoms, or counts in arcs that cover the circle once, as grouped or rounded data should be.
 */
GYRE_API GyreStatus gyre_transport_test_uniform(const GyreArcs *sample, const GyreCost *cost,
                                                const GyreTestOptions *options, GyreTest *test,
                                                GyreError *error);

#ifdef __cplusplus
}
#endif

#endif
