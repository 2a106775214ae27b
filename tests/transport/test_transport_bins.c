#include <gyre/transport.h>

#include "base/random.h"
#include "tests/support/suite.h"
#include "tests/transport/oracles.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BINS = 300, MOST_UNITS = 1024 };

static const double POWERS[] = {1, 1.0001, 1.5, 2, 3, 7.25, 40};
static const size_t BIN_COUNTS[] = {1, 2, 3, 7, 8, 9, 16, 64, 256, MOST_BINS};
enum {
    POWER_COUNT = sizeof POWERS / sizeof *POWERS,
    BIN_COUNT_COUNT = sizeof BIN_COUNTS / sizeof *BIN_COUNTS
};

/* Drops the units on an arc of random length, which leaves empty bins and tied sums. */
static void scatter(Random *random, uint32_t *masses, size_t bins, uint32_t total) {
    memset(masses, 0, bins * sizeof *masses);
    uint32_t start = random_below(random, bins);
    uint32_t length = 1 + random_below(random, bins);
    for (uint32_t unit = 0; unit < total; unit++) {
        masses[(start + random_below(random, length)) % bins]++;
    }
}

static double solve(const uint32_t *from, const uint32_t *to, size_t bins, double power) {
    double cost = NAN;
    GyreError error = {{0}};
    GyreStatus status = gyre_transport_batch_bins(from, to, bins, 1, power, &cost, &error);
    ck_assert_msg(status == GYRE_OK, "%s", error.message);
    return cost;
}

static void assert_close(double actual, double expected) {
    ck_assert_msg(fabs(actual - expected) <= 1e-12 * expected, "%.17g is not %.17g", actual, expected);
}

static double by_cyclic_shifts(const uint32_t *from, size_t from_scale, const uint32_t *to, size_t to_scale,
                               size_t bins, double power) {
    double from_atoms[MOST_UNITS];
    double to_atoms[MOST_UNITS];
    size_t count = oracle_unit_atoms(from, bins, from_scale, from_atoms);
    ck_assert_uint_eq(oracle_unit_atoms(to, bins, to_scale, to_atoms), count);
    return oracle_cyclic_shifts(from_atoms, to_atoms, count, (double)bins, power);
}

START_TEST(a_batch_agrees_with_all_cyclic_shifts) {
    enum { COUNT = 75 };
    static uint32_t from[COUNT * MOST_BINS];
    static uint32_t to[COUNT * MOST_BINS];
    size_t bins = BIN_COUNTS[_i];
    Random random = {bins};

    for (size_t p = 0; p < POWER_COUNT; p++) {
        uint32_t from_scales[COUNT];
        uint32_t to_scales[COUNT];
        for (size_t k = 0; k < COUNT; k++) {
            uint32_t factor = 1 + random_below(&random, k % 2 == 0 ? 30 : 3);
            from_scales[k] = k % 2 == 0 ? 1 : 1 + random_below(&random, 5);
            to_scales[k] = k % 2 == 0 ? 1 : 1 + random_below(&random, 5);
            scatter(&random, from + k * bins, bins, factor * to_scales[k]);
            scatter(&random, to + k * bins, bins, factor * from_scales[k]);
        }

        double costs[COUNT];
        ck_assert_int_eq(gyre_transport_batch_bins(from, to, bins, COUNT, POWERS[p], costs, NULL), GYRE_OK);
        for (size_t k = 0; k < COUNT; k++) {
            assert_close(costs[k], by_cyclic_shifts(from + k * bins, from_scales[k], to + k * bins,
                                                    to_scales[k], bins, POWERS[p]));
        }
    }
}
END_TEST

START_TEST(no_assignment_is_cheaper) {
    Random random = {2};
    for (size_t trial = 0; trial < 700; trial++) {
        size_t bins = trial % 2 == 0 ? 8 : 1 + random_below(&random, 20);
        uint32_t total = 1 + random_below(&random, 9);
        double power = POWERS[trial % POWER_COUNT];
        uint32_t from[20];
        uint32_t to[20];
        scatter(&random, from, bins, total);
        scatter(&random, to, bins, total);

        double from_atoms[ASSIGNMENT_MOST_ATOMS];
        double to_atoms[ASSIGNMENT_MOST_ATOMS];
        double prices[ASSIGNMENT_MOST_ATOMS * ASSIGNMENT_MOST_ATOMS];
        oracle_unit_atoms(from, bins, 1, from_atoms);
        oracle_unit_atoms(to, bins, 1, to_atoms);
        for (uint32_t i = 0; i < total * total; i++) {
            prices[i] = oracle_arc_cost(from_atoms[i / total], to_atoms[i % total], (double)bins, power);
        }
        assert_close(solve(from, to, bins, power), oracle_assignment(prices, total));
    }
}
END_TEST

START_TEST(descriptor_cells_on_a_floor_agree_with_all_cyclic_shifts) {
    Random random = {3};
    for (size_t trial = 0; trial < 14; trial++) {
        uint32_t cells[2][8];
        for (int side = 0; side < 2; side++) {
            scatter(&random, cells[side], 8, 1024 - 8 * 100);
            for (int bin = 0; bin < 8; bin++) {
                cells[side][bin] += 100;
            }
        }
        double power = POWERS[trial % POWER_COUNT];
        assert_close(solve(cells[0], cells[1], 8, power),
                     by_cyclic_shifts(cells[0], 1, cells[1], 1, 8, power));
    }
}
END_TEST

START_TEST(scaling_the_masses_up_to_overflow_keeps_the_cost) {
    Random random = {4};
    for (size_t trial = 0; trial < 2000; trial++) {
        size_t bins = trial % 3 == 0 ? 8 : BIN_COUNTS[random_below(&random, BIN_COUNT_COUNT)];
        double power = trial % 2 == 0 ? 1 : POWERS[random_below(&random, POWER_COUNT)];
        uint32_t from[MOST_BINS];
        uint32_t to[MOST_BINS];
        scatter(&random, from, bins, 16);
        scatter(&random, to, bins, 16);
        double expected = by_cyclic_shifts(from, 1, to, 1, bins, power);

        /* Around every power of two, to meet the limits of each kernel from both sides. */
        uint32_t from_scale = (2U << random_below(&random, 27)) - random_below(&random, 2);
        uint32_t to_scale = trial % 5 < 3 ? from_scale : (2U << random_below(&random, 27)) - 1;
        for (size_t bin = 0; bin < bins; bin++) {
            from[bin] *= from_scale;
            to[bin] *= to_scale;
        }
        assert_close(solve(from, to, bins, power), expected);
    }
}
END_TEST

START_TEST(one_unit_among_the_largest_masses_is_priced) {
    uint32_t from[8];
    uint32_t to[8];
    for (int bin = 0; bin < 8; bin++) {
        from[bin] = UINT32_MAX - (bin == 1);
        to[bin] = UINT32_MAX - (bin == 6);
    }
    /* One unit goes from bin 6 to bin 1 by three steps of one bin. */
    assert_close(solve(from, to, 8, 2), 3 / (8.0 * UINT32_MAX - 1));
}
END_TEST

START_TEST(the_root_of_the_cost_is_a_metric_that_rotation_keeps) {
    Random random = {5};
    for (size_t trial = 0; trial < 700; trial++) {
        size_t bins = BIN_COUNTS[trial % BIN_COUNT_COUNT];
        double power = POWERS[trial % POWER_COUNT];
        uint32_t masses[3][MOST_BINS];
        for (int i = 0; i < 3; i++) {
            scatter(&random, masses[i], bins, 1 + random_below(&random, 2000));
        }
        uint32_t rotated[2][MOST_BINS];
        size_t turn = random_below(&random, bins);
        for (size_t bin = 0; bin < bins; bin++) {
            rotated[0][(bin + turn) % bins] = masses[0][bin];
            rotated[1][(bin + turn) % bins] = masses[1][bin];
        }

        double direct = solve(masses[0], masses[1], bins, power);
        double detour = pow(solve(masses[0], masses[2], bins, power), 1 / power) +
                        pow(solve(masses[2], masses[1], bins, power), 1 / power);
        ck_assert_double_eq(solve(masses[0], masses[0], bins, power), 0);
        assert_close(solve(masses[1], masses[0], bins, power), direct);
        assert_close(solve(rotated[0], rotated[1], bins, power), direct);
        ck_assert_double_le(pow(direct, 1 / power), detour * (1 + 1e-12));
    }
}
END_TEST

START_TEST(threads_and_vector_levels_give_the_same_bits) {
    enum { MASS_COUNT = 70000 };
    static uint32_t masses[2 * MASS_COUNT];
    static double expected[MASS_COUNT / 8];
    static double costs[MASS_COUNT / 8];
    static const char *const levels[] = {"scalar", "avx2", "avx512"};
    size_t bins = (size_t[]){8, 8, 8, 64, 13, 13}[_i];
    double power = (double[]){1, 2, 1.7, 1, 1, 2.5}[_i];
    size_t count = MASS_COUNT / bins - 1;
    Random random = {6};
    for (size_t i = 0; i < sizeof masses / sizeof *masses; i++) {
        masses[i] = 1 + random_below(&random, i % 1000 == 0 ? 1000000 : 50);
    }

    for (int run = 0; run < 6; run++) {
        setenv("GYRE_CPU", levels[run % 3], 1);
        omp_set_num_threads(run < 3 ? 1 : 3);
        double *output = run == 0 ? expected : costs;
        ck_assert_int_eq(
            gyre_transport_batch_bins(masses, masses + MASS_COUNT, bins, count, power, output, NULL),
            GYRE_OK);
        ck_assert_mem_eq(output, expected, count * sizeof *costs);
    }
    unsetenv("GYRE_CPU");
}
END_TEST

START_TEST(bad_input_is_named) {
    uint32_t full[24] = {1, [8] = 1, [16] = 1};
    uint32_t gaps[24] = {1};
    uint32_t huge[2][2] = {{UINT32_MAX, UINT32_MAX - 1}, {UINT32_MAX, UINT32_MAX - 3}};
    double costs[3];
    GyreError error;

    ck_assert_int_eq(gyre_transport_batch_bins(full, gaps, 8, 3, 2, costs, &error), GYRE_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "problem 1: all masses of `to` are zero"));
    ck_assert_int_eq(gyre_transport_batch_bins(gaps, gaps, 8, 3, 1, costs, NULL), GYRE_ERROR_ARGUMENT);
    ck_assert_int_eq(gyre_transport_batch_bins(huge[0], huge[1], 2, 1, 2, costs, &error), GYRE_ERROR_LIMIT);
    ck_assert_ptr_nonnull(strstr(error.message, "common multiple"));
    ck_assert_int_eq(gyre_transport_batch_bins(full, full, 8, 3, 0.5, costs, NULL), GYRE_ERROR_ARGUMENT);
    ck_assert_int_eq(gyre_transport_batch_bins(full, full, 8, 3, NAN, costs, NULL), GYRE_ERROR_ARGUMENT);
    ck_assert_int_eq(gyre_transport_batch_bins(full, full, 8, 3, 1000, costs, NULL), GYRE_ERROR_LIMIT);
    ck_assert_int_eq(gyre_transport_batch_bins(full, full, 0, 3, 2, costs, NULL), GYRE_ERROR_ARGUMENT);
    ck_assert_int_eq(gyre_transport_batch_bins(NULL, full, 8, 3, 2, costs, NULL), GYRE_ERROR_ARGUMENT);
    ck_assert_int_eq(gyre_transport_batch_bins(NULL, NULL, 8, 0, 2, NULL, NULL), GYRE_OK);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_batch_agrees_with_all_cyclic_shifts, 0, BIN_COUNT_COUNT);
    tcase_add_test(tests, no_assignment_is_cheaper);
    tcase_add_test(tests, descriptor_cells_on_a_floor_agree_with_all_cyclic_shifts);
    tcase_add_test(tests, scaling_the_masses_up_to_overflow_keeps_the_cost);
    tcase_add_test(tests, one_unit_among_the_largest_masses_is_priced);
    tcase_add_test(tests, the_root_of_the_cost_is_a_metric_that_rotation_keeps);
    tcase_add_loop_test(tests, threads_and_vector_levels_give_the_same_bits, 0, 6);
    tcase_add_test(tests, bad_input_is_named);
}
