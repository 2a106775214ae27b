/* Histograms at any positions, with any Monge cost. */
#include <gyre/transport.h>

#include "base/random.h"
#include "tests/support/suite.h"
#include "tests/transport/oracles.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum { MOST_ATOMS = 40 };

typedef struct {
    double positions[MOST_ATOMS], masses[MOST_ATOMS];
    GyreHistogram histogram;
} Atoms;

/* Unsorted, some repeated, some empty, and some outside the first turn. */
static const GyreHistogram *scatter(Random *random, Atoms *atoms, size_t count, double period,
                                    bool is_whole) {
    for (size_t i = 0; i < count; i++) {
        atoms->positions[i] = i > 0 && random_below(random, 5) == 0 ? atoms->positions[i - 1]
                                                                    : (3 * random_unit(random) - 1) * period;
        atoms->masses[i] = (is_whole ? random_below(random, 9) + 1 : random_unit(random)) *
                           (i == 0 || random_below(random, 6) > 0);
    }
    atoms->histogram = (GyreHistogram){count, atoms->positions, atoms->masses};
    return &atoms->histogram;
}

static GyreTransport solve(const GyreHistogram *from, const GyreHistogram *to, GyreCost cost) {
    GyreTransport result = {0};
    GyreError error = {{0}};
    GyreStatus status = gyre_transport_solve(from, to, &cost, &result, &error);
    ck_assert_msg(status == GYRE_OK, "%s", error.message);
    return result;
}

static GyreCost powered(double period, double power) {
    return (GyreCost){.period = period, .power = power};
}

START_TEST(two_known_values) {
    GyreHistogram from = {3, (const double[]){0.2, 0.5, 0.8}, NULL};
    GyreHistogram to = {3, (const double[]){0.4, 0.5, 0.7}, NULL};
    ck_assert_double_eq_tol(solve(&from, &to, powered(1, 1)).cost, 0.1, 1e-15);
    GyreTransport across = solve(&(GyreHistogram){1, &(double){0.05}, NULL},
                                 &(GyreHistogram){1, &(double){0.95}, NULL}, powered(1, 1));
    ck_assert_double_eq_tol(across.cost, 0.1, 1e-15);
    ck_assert(across.exact && across.shift == -1);
}

/* The paper's figure 2, with its minimum moved on by `*context`. */
static double lopsided(double x, double y, void *context) {
    return pow(fabs(0.5 + *(double *)context + x - y), 1.2) + 0.1 * cos(2 * M_PI * x + 1) -
           0.3 * sin(2 * M_PI * y - 0.5);
}

START_TEST(a_lopsided_cost_agrees_with_the_best_assignment_however_far_its_minimum) {
    static const double drifts[] = {0, 0.3, -7.25, 1000.6};
    Random random = {_i};
    for (int round = 0; round < 40; round++) {
        double drift = drifts[_i];
        size_t count = 1 + random_below(&random, 8);
        Atoms from;
        Atoms to;
        scatter(&random, &from, count, 1, true);
        scatter(&random, &to, count, 1, true);
        double prices[64];
        for (size_t i = 0; i < count * count; i++) {
            prices[i] = INFINITY;
            for (int turn = -5; turn <= 5; turn++) {
                prices[i] = fmin(prices[i], lopsided(from.positions[i / count],
                                                     to.positions[i % count] + floor(drift) + turn, &drift));
            }
        }
        GyreCost cost = {.period = 1, .price = lopsided, .context = &drift};
        GyreTransport result = solve(&(GyreHistogram){count, from.positions, NULL},
                                     &(GyreHistogram){count, to.positions, NULL}, cost);
        ck_assert_double_eq_tol(result.cost, oracle_assignment(prices, count), 1e-9);
    }
}

static double faulty(double x, double y, void *context) {
    const double prices[] = {sqrt(fabs(x - y)),
                             pow(remainder(x - y, 1), 2),
                             NAN,
                             fabs(x - y) > 0.4 ? INFINITY : 0,
                             y - x,
                             (x - y) * (x - y) + y,
                             fabs(x - 0.31) < 0.001 ? NAN : fabs(x - y)};
    return prices[*(int *)context];
}

START_TEST(a_cost_that_breaks_the_rules_gives_an_error) {
    static const char *const causes[] = {"not a Monge", "not a Monge", "not finite", "not finite",
                                         "no minimum",  "periodic",    "not finite"};
    GyreCost cost = {.period = 1, .price = faulty, .context = &_i};
    GyreHistogram histogram = {2, (const double[]){0.31, 0.7}, NULL};
    GyreTransport result;
    GyreError error;
    ck_assert_int_eq(gyre_transport_solve(&histogram, &histogram, &cost, &result, &error),
                     GYRE_ERROR_ARGUMENT);
    ck_assert_msg(strstr(error.message, causes[_i]) != NULL, "%s", error.message);
}

static double total_of(const GyreHistogram *histogram) {
    double total = 0;
    for (size_t i = 0; i < histogram->count; i++) {
        total += histogram->masses[i];
    }
    return total;
}

START_TEST(the_plan_has_the_marginals_and_the_cost) {
    Random random = {_i};
    Atoms from;
    Atoms to;
    const GyreHistogram *a = scatter(&random, &from, 1 + random_below(&random, MOST_ATOMS), 24, _i % 2 == 0);
    const GyreHistogram *b = scatter(&random, &to, 1 + random_below(&random, MOST_ATOMS), 24, _i % 4 == 0);
    GyreCost cost = powered(24, 1 + _i % 5 * 0.5);
    GyreMove moves[2 * MOST_ATOMS];
    GyreTransport result;
    size_t count = 0;
    ck_assert_int_eq(gyre_transport_plan(a, b, &cost, &result, moves, &count, NULL), GYRE_OK);
    ck_assert(count <= a->count + b->count && result.exact == (_i % 4 == 0));

    double sent[MOST_ATOMS] = {0};
    double received[MOST_ATOMS] = {0};
    double spent = 0;
    for (const GyreMove *move = moves; move < moves + count; move++) {
        ck_assert_double_gt(move->mass, 0);
        ck_assert_double_eq_tol(
            remainder(from.positions[move->from] + move->displacement - to.positions[move->to], 24), 0,
            1e-12);
        sent[move->from] += move->mass;
        received[move->to] += move->mass;
        spent += move->mass * pow(fabs(move->displacement), cost.power);
    }
    for (size_t i = 0; i < MOST_ATOMS; i++) {
        ck_assert_double_eq_tol(sent[i], i < a->count ? from.masses[i] / total_of(a) : 0, 1e-14);
        ck_assert_double_eq_tol(received[i], i < b->count ? to.masses[i] / total_of(b) : 0, 1e-14);
    }
    ck_assert_double_eq_tol(spent, result.cost, 1e-11);
}

START_TEST(a_tolerance_bounds_the_error_and_the_gap_tells_it) {
    Random random = {_i};
    Atoms from;
    Atoms to;
    const GyreHistogram *a = scatter(&random, &from, MOST_ATOMS, 1, false);
    const GyreHistogram *b = scatter(&random, &to, MOST_ATOMS, 1, false);
    double least = solve(a, b, powered(1, 2)).cost;
    for (int digits = 1; digits < 12; digits++) {
        GyreCost cost = {.period = 1, .power = 2, .tolerance = pow(10, -digits)};
        GyreTransport result = solve(a, b, cost);
        ck_assert(result.gap <= cost.tolerance && result.cost >= least - 1e-15 &&
                  result.cost <= least + result.gap + 1e-15);
    }
}

START_TEST(the_curve_has_its_corners_and_slopes) {
    /* Thirds at 0, 1, 2 onto all at 0.5, on a circle of 3. From shift 0 to 1/3, mass moves 1.5 on in place
     * of 1.5 back. */
    GyreHistogram from = {3, NULL, NULL};
    GyreHistogram to = {1, &(double){0.5}, NULL};
    GyreCost cost = powered(3, 2);
    GyreCurvePoint points[4];
    ck_assert_int_eq(
        gyre_transport_curve(&from, &to, &cost, (const double[]){0, 1.0 / 3, 0.5, -2}, 4, points, NULL),
        GYRE_OK);
    const GyreCurvePoint expected[] = {
        {2.75 / 3, -6, 0}, {2.75 / 3, 0, 6}, {2.75 / 3 + 1, 6, 6}, {(30.25 + 42.25 + 56.25) / 3, -42, -36}};
    for (int i = 0; i < 4; i++) {
        ck_assert_double_eq_tol(points[i].cost, expected[i].cost, 1e-12);
        ck_assert_double_eq_tol(points[i].left_slope, expected[i].left_slope, 1e-12);
        ck_assert_double_eq_tol(points[i].right_slope, expected[i].right_slope, 1e-12);
    }
}

START_TEST(the_optimal_shift_is_the_curves_minimum_and_interpolation_is_a_geodesic) {
    Random random = {_i};
    Atoms from;
    Atoms to;
    const GyreHistogram *a = scatter(&random, &from, 9, 360, _i % 2 == 0);
    const GyreHistogram *b = scatter(&random, &to, 14, 360, _i % 2 == 0);
    GyreCost cost = powered(360, 2);
    GyreTransport whole = solve(a, b, cost);
    GyreCurvePoint point;
    ck_assert_int_eq(gyre_transport_curve(a, b, &cost, &whole.shift, 1, &point, NULL), GYRE_OK);
    ck_assert(point.left_slope <= 1e-9 && point.right_slope >= -1e-9 && fabs(point.cost - whole.cost) < 1e-9);

    Atoms between;
    between.histogram = (GyreHistogram){0, between.positions, between.masses};
    ck_assert_int_eq(gyre_transport_interpolate(a, b, &cost, 0.25, between.positions, between.masses,
                                                &between.histogram.count, NULL),
                     GYRE_OK);
    ck_assert_double_eq_tol(solve(a, &between.histogram, cost).cost, whole.cost / 16, 1e-8);
    ck_assert_double_eq_tol(solve(&between.histogram, b, cost).cost, whole.cost * 9 / 16, 1e-8);
}

START_TEST(extreme_masses_keep_their_proportions) {
    static const double scales[][2] = {
        {1e-320, 1}, {1e308 / 4, 3}, {0x1p51, 5}, {1125899906842597, 1125899906842589}, {1e19, 1e-19}};
    double from[] = {3 * scales[_i][0], scales[_i][0]};
    double to[] = {scales[_i][1], 3 * scales[_i][1]};
    GyreTransport result =
        solve(&(GyreHistogram){2, NULL, from}, &(GyreHistogram){2, NULL, to}, powered(2, 2));
    ck_assert_double_eq_tol(result.cost, 0.5, 1e-15);
    ck_assert_int_eq(result.exact, _i == 2);
}

START_TEST(batches_and_matrices_give_the_single_answers) {
    enum { COUNT = 90 };
    static Atoms atoms[COUNT];
    static double matrix[COUNT * COUNT];
    GyreHistogram histograms[COUNT];
    GyreTransport results[COUNT];
    Random random = {9};
    for (size_t i = 0; i < COUNT; i++) {
        histograms[i] = *scatter(&random, &atoms[i],
                                 i == 0 ? MOST_ATOMS : 1 + random_below(&random, MOST_ATOMS), 1, i % 3 > 0);
    }
    double drift = 0;
    GyreCost cost = {.period = 1, .power = 1.5, .price = _i == 3 ? lopsided : NULL, .context = &drift};
    omp_set_num_threads(_i);
    ck_assert_int_eq(gyre_transport_batch(histograms, histograms + 1, COUNT - 1, &cost, results, NULL),
                     GYRE_OK);
    ck_assert_int_eq(gyre_transport_matrix(histograms, COUNT, histograms, COUNT, &cost, matrix, NULL),
                     GYRE_OK);
    for (size_t i = 0; i + 1 < COUNT; i++) {
        ck_assert_double_eq(results[i].cost, solve(&histograms[i], &histograms[i + 1], cost).cost);
        ck_assert_double_eq(matrix[i * COUNT + i + 1], results[i].cost);
        ck_assert_double_eq_tol(matrix[(i + 1) * COUNT + i],
                                solve(&histograms[i + 1], &histograms[i], cost).cost, 1e-14);
    }

    GyreError error;
    atoms[70].masses[0] = atoms[80].masses[0] = -1;
    ck_assert_int_eq(gyre_transport_matrix(histograms, 1, histograms, COUNT, &cost, matrix, &error),
                     GYRE_ERROR_ARGUMENT);
    ck_assert_str_eq(error.message, "histogram 70: mass 0 of `to` is -1; use a finite mass of 0 or more");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, two_known_values);
    tcase_add_loop_test(tests, a_lopsided_cost_agrees_with_the_best_assignment_however_far_its_minimum, 0, 4);
    tcase_add_loop_test(tests, a_cost_that_breaks_the_rules_gives_an_error, 0, 7);
    tcase_add_loop_test(tests, the_plan_has_the_marginals_and_the_cost, 0, 40);
    tcase_add_loop_test(tests, a_tolerance_bounds_the_error_and_the_gap_tells_it, 0, 10);
    tcase_add_test(tests, the_curve_has_its_corners_and_slopes);
    tcase_add_loop_test(tests, the_optimal_shift_is_the_curves_minimum_and_interpolation_is_a_geodesic, 0,
                        20);
    tcase_add_loop_test(tests, extreme_masses_keep_their_proportions, 0, 5);
    tcase_add_loop_test(tests, batches_and_matrices_give_the_single_answers, 1, 4);
}
