/* The two-sample test and the test of uniformity. */
#include <gyre/transport.h>

#include "base/random.h"
#include "tests/support/suite.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum { SIZE = 12, BINS = 8, NULL_CASES = 2000 };

static const GyreCost COST = {.period = 1, .power = 2};

/* Kinds of sample: 0 is angles, 1 weighted angles, and 2 counts in bins. */
static GyreArcs draw_sample(Random *random, int kind, double spread, double *positions, double *masses) {
    memset(masses, 0, SIZE * sizeof *masses);
    for (int i = 0; i < (kind == 2 ? 300 : SIZE); i++) {
        double angle = spread * random_unit(random);
        if (kind == 2) {
            masses[(int)(angle * BINS)]++;
        } else {
            positions[i] = angle;
            masses[i] = kind == 1 ? 0.1 + random_unit(random) : 1;
        }
    }
    return kind == 2 ? (GyreArcs){{BINS, NULL, masses}, NULL, 1.0 / BINS}
                     : (GyreArcs){.centres = {SIZE, positions, masses}};
}

START_TEST(one_null_case_in_twenty_is_rejected) {
    omp_set_num_threads(1);
    Random random = {_i};
    int kind = _i / 2;
    int rejected = 0;
    for (int i = 0; i < NULL_CASES; i++) {
        double numbers[4][SIZE];
        GyreTestOptions options = {.size = sizeof options, .draws = 39, .seed = i, .is_weighted = kind == 1};
        GyreArcs first = draw_sample(&random, kind, _i % 2 == 0 ? 0.6 : 1, numbers[0], numbers[1]);
        GyreArcs second = draw_sample(&random, kind, 0.6, numbers[2], numbers[3]);
        GyreTest test;
        ck_assert_int_eq(
            _i % 2 == 0 ? gyre_transport_test(&first.centres, &second.centres, &COST, &options, &test, NULL)
                        : gyre_transport_test_uniform(&first, &COST, &options, &test, NULL),
            GYRE_OK);
        rejected += test.p_value <= 0.05;
    }
    /* Three standard deviations of the binomial. */
    ck_assert_double_eq_tol(rejected, 0.05 * NULL_CASES, 3 * sqrt(0.05 * 0.95 * NULL_CASES));
}

START_TEST(on_two_bins_the_tests_are_fishers_and_the_binomial) {
    GyreTestOptions options = {.size = sizeof options, .draws = 100000};
    GyreHistogram first = {2, NULL, (const double[]){8, 2}};
    GyreHistogram second = {2, NULL, (const double[]){3, 7}};
    GyreTest test;
    ck_assert_int_eq(gyre_transport_test(&first, &second, &COST, &options, &test, NULL), GYRE_OK);
    ck_assert_double_eq_tol(test.p_value, 2.0 * (165 * 36 + 55 * 9 + 11) / 184756, 0.003);
    ck_assert_int_eq(gyre_transport_test_uniform(&(GyreArcs){first, NULL, 0.5}, &COST, &options, &test, NULL),
                     GYRE_OK);
    ck_assert_double_eq_tol(test.p_value, 2.0 * (45 + 10 + 1) / 1024, 0.003);
}

START_TEST(the_seed_decides_and_the_threads_do_not) {
    double numbers[4][SIZE];
    Random random = {5};
    GyreArcs first = draw_sample(&random, 0, 1, numbers[0], numbers[1]);
    GyreArcs second = draw_sample(&random, 0, 1, numbers[2], numbers[3]);
    GyreTest tests[3];
    for (int i = 0; i < 3; i++) {
        omp_set_num_threads(1 + i);
        GyreTestOptions options = {.size = sizeof options, .seed = i / 2};
        ck_assert_int_eq(
            gyre_transport_test(&first.centres, &second.centres, &COST, &options, &tests[i], NULL), GYRE_OK);
    }
    ck_assert(tests[0].draws == 9999 && tests[0].p_value == tests[1].p_value &&
              tests[0].p_value != tests[2].p_value);
}

START_TEST(shares_and_bins_with_gaps_are_refused) {
    GyreHistogram shares = {2, NULL, (const double[]){0.5, 0.5}};
    GyreTest test;
    GyreError error;
    ck_assert_int_eq(gyre_transport_test(&shares, &shares, &COST, NULL, &test, &error), GYRE_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "give whole counts"));
    ck_assert_int_eq(
        gyre_transport_test_uniform(&(GyreArcs){{2, NULL, NULL}, NULL, 0.3}, &COST, NULL, &test, &error),
        GYRE_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "cover the circle once"));
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, one_null_case_in_twenty_is_rejected, 0, 6);
    tcase_add_test(tests, on_two_bins_the_tests_are_fishers_and_the_binomial);
    tcase_add_test(tests, the_seed_decides_and_the_threads_do_not);
    tcase_add_test(tests, shares_and_bins_with_gaps_are_refused);
}
