/* Verification on made-up matches, whose true geometry is known. */
#include "base/random.h"
#include "engine/geometry/verify.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdlib.h>

enum { COUNT = 400 };

/* That of the default preset. */
static const double LEAST_SIGNIFICANCE = 6;

static Tentative items[COUNT];

static double centred(Random *random, double width) {
    return (random_unit(random) - 0.5) * width;
}

static Tentative noisy_match(Random *random, Point a, Point b, double scale, double angle) {
    angle += centred(random, 0.2);
    return (Tentative){.a_x = (float)a.x,
                       .a_y = (float)a.y,
                       .b_x = (float)(b.x + centred(random, 0.003)),
                       .b_y = (float)(b.y + centred(random, 0.003)),
                       .turn_x = (float)(scale * cos(angle)),
                       .turn_y = (float)(scale * sin(angle)),
                       .b_scale = 0.004F,
                       .slack = 0.01F};
}

static Point anywhere(Random *random) {
    return (Point){centred(random, 1), centred(random, 1)};
}

static void fill_with_chance(Random *random) {
    for (int i = 0; i < COUNT; i++) {
        Point a = anywhere(random);
        Point b = anywhere(random);
        double scale = exp(centred(random, 1.5));
        items[i] = noisy_match(random, a, b, scale, centred(random, 2 * M_PI));
    }
}

static Geometry find(void) {
    Geometry geometry;
    ck_assert(geometry_find(&(Tentatives){items, COUNT, COUNT}, &geometry));
    return geometry;
}

static bool holds(Consensus consensus) {
    return consensus.significance >= LEAST_SIGNIFICANCE && consensus.spread > 0;
}

START_TEST(a_homography_is_found_among_nine_times_as_many_wrong_matches) {
    Random random = {_i};
    double angle = centred(&random, 2 * M_PI);
    Matrix truth = {{0.8 * cos(angle), -0.8 * sin(angle), 0.1, 0.8 * sin(angle), 0.8 * cos(angle), -0.05,
                     0.25, -0.15, 1}};
    fill_with_chance(&random);
    for (int i = 0; i < COUNT; i += 10) {
        Point a = anywhere(&random);
        items[i] = noisy_match(&random, a, matrix_apply(&truth, a), 0.8 / matrix_depth(&truth, a), angle);
    }

    Geometry geometry = find();
    ck_assert(holds(geometry.planar));
    ck_assert_int_ge(geometry.planar.inliers.count, COUNT / 10 - 2);
    for (int corner = 0; corner < 4; corner++) {
        Point point = {corner % 2 == 0 ? -0.4 : 0.4, corner < 2 ? -0.4 : 0.4};
        Point found = matrix_apply(&geometry.homography, point);
        Point expected = matrix_apply(&truth, point);
        ck_assert_double_lt(hypot(found.x - expected.x, found.y - expected.y), 0.003);
    }
    geometry_free(&geometry);
}

START_TEST(a_scene_with_depth_is_verified_by_its_epipolar_geometry) {
    Random random = {_i};
    fill_with_chance(&random);
    for (int i = 0; i < COUNT; i += 2) {
        /* A rolling surface, seen after a step to the side. */
        Point a = anywhere(&random);
        double depth = 3 + sin(7 * a.x) * cos(6 * a.y);
        items[i] = noisy_match(&random, a, (Point){a.x + 0.4 / depth, a.y + 0.05 / depth}, 1, 0);
    }

    Geometry geometry = find();
    int right = 0;
    for (int i = 0; i < geometry.epipolar.inliers.count; i++) {
        right += geometry.epipolar.inliers.items[i] % 2 == 0;
    }
    ck_assert(holds(geometry.epipolar));
    ck_assert_int_ge(right, COUNT / 2 * 9 / 10);
    ck_assert_int_le(geometry.epipolar.inliers.count - right, 2);
    ck_assert_int_lt(geometry.planar.inliers.count, right * 2 / 3);
    geometry_free(&geometry);
}

START_TEST(chance_and_a_single_line_verify_nothing) {
    Random random = {_i};
    fill_with_chance(&random);
    for (int i = 0; _i % 2 == 1 && i < COUNT; i += 10) {
        Point a = {centred(&random, 1), 0.1 + centred(&random, 0.01)};
        items[i] = noisy_match(&random, a, a, 1, 0);
    }
    Geometry geometry = find();
    ck_assert(!holds(geometry.planar) && !holds(geometry.epipolar));
    geometry_free(&geometry);
}

/* Every tenth match is right, and all of those lie within this width. */
static double significance_within(double width, float scale) {
    Random random = {7};
    fill_with_chance(&random);
    for (int i = 0; i < 150; i += 10) {
        Point a = {centred(&random, width), centred(&random, width)};
        items[i] = noisy_match(&random, a, a, 1, 0);
        items[i].b_scale = scale;
    }
    Geometry geometry = find();
    ck_assert_int_ge(geometry.planar.inliers.count, 15);
    double significance = geometry.planar.significance;
    geometry_free(&geometry);
    return significance;
}

START_TEST(matches_of_the_same_pixels_are_one_witness) {
    ck_assert_double_gt(significance_within(0.8, 0.004F), LEAST_SIGNIFICANCE);
    ck_assert_double_lt(significance_within(0.1, 0.02F), LEAST_SIGNIFICANCE);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, matches_of_the_same_pixels_are_one_witness);
    tcase_add_loop_test(tests, a_homography_is_found_among_nine_times_as_many_wrong_matches, 0, 10);
    tcase_add_loop_test(tests, a_scene_with_depth_is_verified_by_its_epipolar_geometry, 0, 5);
    tcase_add_loop_test(tests, chance_and_a_single_line_verify_nothing, 0, 20);
}
