/* Densities, rotations, gradients and barycentres. */
#include <gyre/transport.h>

#include "base/random.h"
#include "tests/support/suite.h"
#include "tests/transport/oracles.h"

#include <math.h>
#include <string.h>

enum { MOST_ATOMS = 7, FINEST = 4096 };

static const double POWERS[] = {1, 1.5, 2, 3};
static const GyreArcs UNIFORM = {{1, NULL, NULL}, NULL, 360};

typedef struct {
    double positions[MOST_ATOMS], masses[MOST_ATOMS], widths[MOST_ATOMS];
    GyreArcs arcs;
} Measure;

static void scatter(Random *random, Measure *measure) {
    for (size_t i = 0; i < MOST_ATOMS; i++) {
        measure->positions[i] = 1000 * random_unit(random) - 300;
        measure->masses[i] = i == 2 ? 0 : 0.1 + random_unit(random);
        measure->widths[i] = random_below(random, 3) == 0 ? 0 : 360 * pow(random_unit(random), 3);
    }
    measure->arcs = (GyreArcs){
        {1 + random_below(random, MOST_ATOMS), measure->positions, measure->masses}, measure->widths, 0};
}

static GyreTransport between_arcs(const GyreArcs *from, const GyreArcs *to, GyreCost cost) {
    GyreTransport result;
    ck_assert_int_eq(gyre_transport_solve_arcs(from, to, &cost, &result, NULL), GYRE_OK);
    return result;
}

static double between_atoms(const GyreHistogram *from, const GyreHistogram *to, GyreCost cost) {
    GyreTransport result;
    ck_assert_int_eq(gyre_transport_solve(from, to, &cost, &result, NULL), GYRE_OK);
    return result.cost;
}

START_TEST(densities_have_their_closed_forms) {
    GyreCost cost = {.period = 360, .power = POWERS[_i]};
    double power = cost.power;
    double slack = 1e-12 * pow(180, power);
    for (int width = 0; width <= 360; width += 45) {
        GyreArcs arc = {{1, (const double[]){350}, NULL}, NULL, width};
        double expected = pow((360 - width) / 2.0, power) / (power + 1);
        ck_assert_double_eq_tol(between_arcs(&arc, &UNIFORM, cost).cost, expected, slack);
        ck_assert_double_eq_tol(between_arcs(&UNIFORM, &arc, cost).cost, expected, slack);
    }
    ck_assert_double_eq_tol(between_arcs(&(GyreArcs){{12, NULL, NULL}, NULL, 0}, &UNIFORM, cost).cost,
                            pow(15, power) / (power + 1), slack);
    ck_assert_double_eq_tol(between_arcs(&(GyreArcs){{12, NULL, NULL}, NULL, 30}, &UNIFORM, cost).cost, 0,
                            slack);
    ck_assert_double_eq_tol(between_arcs(&(GyreArcs){{1, (const double[]){340}, NULL}, NULL, 20},
                                         &(GyreArcs){{1, (const double[]){30}, NULL}, NULL, 20}, cost)
                                .cost,
                            pow(50, power), slack);
}

static GyreHistogram cut_up(const Measure *measure, size_t parts, double *positions, double *masses) {
    size_t count = measure->arcs.centres.count * parts;
    for (size_t i = 0; i < count; i++) {
        positions[i] = measure->positions[i / parts] +
                       measure->widths[i / parts] * (((double)(i % parts) + 0.5) / (double)parts - 0.5);
        masses[i] = measure->masses[i / parts];
    }
    return (GyreHistogram){count, positions, masses};
}

START_TEST(finer_and_finer_atoms_approach_the_density) {
    static double numbers[4][MOST_ATOMS * FINEST];
    Random random = {_i};
    Measure from, to;
    scatter(&random, &from);
    scatter(&random, &to);
    GyreCost cost = {.period = 360, .power = POWERS[_i % 4]};
    double least = between_arcs(&from.arcs, &to.arcs, cost).cost;
    for (size_t parts = 1; parts <= FINEST; parts *= 8) {
        GyreHistogram first = cut_up(&from, parts, numbers[0], numbers[1]);
        GyreHistogram second = cut_up(&to, parts, numbers[2], numbers[3]);
        double atoms = between_atoms(&first, &second, cost);
        /* Cutting up moves no mass further than half a part. */
        ck_assert_double_eq_tol(pow(atoms, 1 / cost.power), pow(least, 1 / cost.power),
                                360.0 / (double)parts);
        if (parts == 1) {
            ck_assert_double_eq_tol(
                between_arcs(&(GyreArcs){.centres = first}, &(GyreArcs){.centres = second}, cost).cost, atoms,
                1e-11 * atoms);
        }
    }
    cost.tolerance = 0.01 * least;
    GyreTransport rough = between_arcs(&from.arcs, &to.arcs, cost);
    ck_assert(rough.gap <= cost.tolerance && rough.cost - rough.gap <= least * (1 + 1e-12) &&
              rough.cost >= least * (1 - 1e-12));
}

START_TEST(no_rotation_on_a_fine_grid_beats_the_best) {
    Random random = {_i};
    Measure from, to;
    scatter(&random, &from);
    scatter(&random, &to);
    GyreCost cost = {.period = 360, .power = POWERS[_i % 4]};
    double rotation;
    GyreTransport best;
    ck_assert_int_eq(
        gyre_transport_align(&from.arcs.centres, &to.arcs.centres, &cost, &rotation, &best, NULL), GYRE_OK);
    ck_assert(fabs(rotation) <= 180 && best.gap <= (cost.power < 2 ? 1e-3 : 1e-9) * (1 + best.cost));

    double turned[MOST_ATOMS];
    GyreHistogram rotated = {from.arcs.centres.count, turned, from.masses};
    for (int step = -1; step < 720; step++) {
        for (size_t i = 0; i < MOST_ATOMS; i++) {
            turned[i] = from.positions[i] + (step < 0 ? rotation : step / 2.0);
        }
        double excess = between_atoms(&rotated, &to.arcs.centres, cost) - best.cost;
        ck_assert_double_le(step < 0 ? fabs(excess) : -excess, 1e-9 * (1 + best.cost));
    }
    ck_assert_int_eq(gyre_transport_align(&rotated, &from.arcs.centres, &cost, &rotation, &best, NULL),
                     GYRE_OK);
    ck_assert_double_eq_tol(rotation, 0.5, 1e-9);
}

static double difference_quotient(double *number, double step, const Measure sides[2], GyreCost cost) {
    double before = between_atoms(&sides[0].arcs.centres, &sides[1].arcs.centres, cost);
    double saved = *number;
    *number += step;
    double after = between_atoms(&sides[0].arcs.centres, &sides[1].arcs.centres, cost);
    *number = saved;
    return (after - before) / step;
}

START_TEST(gradients_agree_with_finite_differences) {
    Random random = {_i};
    Measure sides[2];
    scatter(&random, &sides[0]);
    scatter(&random, &sides[1]);
    GyreCost cost = {.period = 360, .power = POWERS[_i % 4]};
    GyreGradient gradients[2][MOST_ATOMS];
    GyreTransport result;
    ck_assert_int_eq(gyre_transport_gradient(&sides[0].arcs.centres, &sides[1].arcs.centres, &cost, &result,
                                             gradients[0], gradients[1], NULL),
                     GYRE_OK);
    double slack = 1e-5 * pow(180, cost.power);
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < sides[side].arcs.centres.count; i++) {
            ck_assert_double_eq_tol(gradients[side][i].mass,
                                    difference_quotient(&sides[side].masses[i], 1e-8, sides, cost), slack);
            ck_assert_double_eq_tol(gradients[side][i].position,
                                    difference_quotient(&sides[side].positions[i], 1e-5, sides, cost),
                                    slack / 180);
        }
    }
}

START_TEST(the_barycentre_lies_across_zero_by_its_weights) {
    const GyreHistogram members[] = {{1, (const double[]){330}, NULL}, {1, (const double[]){90}, NULL}};
    GyreCost cost = {.period = 360, .power = 2};
    double masses[12];
    double mean_cost;
    ck_assert_int_eq(gyre_transport_barycentre(members, (const double[]){3, 1}, 2, &cost, NULL, 12, masses,
                                               &mean_cost, NULL),
                     GYRE_OK);
    ck_assert_double_eq(masses[0], 1);
    ck_assert_double_eq_tol(mean_cost, 0.75 * pow(oracle_arc_cost(330, 0, 360, 1), 2) + 0.25 * 90 * 90, 1e-9);

    GyreError error;
    ck_assert_int_eq(gyre_transport_barycentre(members, (const double[]){3, -1}, 2, &cost, NULL, 12, masses,
                                               &mean_cost, &error),
                     GYRE_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "negative"));
    ck_assert_int_eq(gyre_transport_solve_arcs(&(GyreArcs){members[0], NULL, 361}, &UNIFORM, &cost,
                                               &(GyreTransport){0}, &error),
                     GYRE_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "width 0 of `from` is 361"));
}

/* As when positions run from 0 to 360 with both ends. */
START_TEST(bins_at_one_position_give_the_barycentre_nothing_more) {
    enum { PLACES = 6, BINS = 4 * PLACES };
    Random random = {_i};
    double masses[2][PLACES];
    for (int i = 0; i < 2 * PLACES; i++) {
        masses[i / PLACES][i % PLACES] = pow(random_unit(&random), 4);
    }
    const GyreHistogram members[] = {{PLACES, NULL, masses[0]}, {PLACES, NULL, masses[1]}};
    double positions[BINS];
    double apart = (const double[]){0, 1e-13, 1e-11}[_i % 3];
    for (int i = 0; i < BINS; i++) {
        double place = i < PLACES ? i : floor(pow(random_unit(&random), 3) * PLACES);
        positions[i] = 360 * place / PLACES + (i < PLACES ? 0 : apart * (random_unit(&random) - 0.5));
    }

    GyreCost cost = {.period = 360, .power = 1 + _i % 4 * 0.5};
    double found[BINS];
    double plain;
    double crowded;
    ck_assert_int_eq(
        gyre_transport_barycentre(members, NULL, 2, &cost, positions, PLACES, found, &plain, NULL), GYRE_OK);
    ck_assert_int_eq(
        gyre_transport_barycentre(members, NULL, 2, &cost, positions, BINS, found, &crowded, NULL), GYRE_OK);
    ck_assert_double_eq_tol(crowded, plain, 1e-9 * plain);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, densities_have_their_closed_forms, 0, 4);
    tcase_add_loop_test(tests, finer_and_finer_atoms_approach_the_density, 0, 60);
    tcase_add_loop_test(tests, no_rotation_on_a_fine_grid_beats_the_best, 0, 40);
    tcase_add_loop_test(tests, gradients_agree_with_finite_differences, 0, 80);
    tcase_add_test(tests, the_barycentre_lies_across_zero_by_its_weights);
    tcase_add_loop_test(tests, bins_at_one_position_give_the_barycentre_nothing_more, 0, 60);
}
