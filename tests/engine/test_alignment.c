/* Alignment of two drawn planes, whose true warp and tones are known. */
#include "base/random.h"
#include "engine/duplicates/thumbnails/alignment.h"
#include "tests/support/suite.h"

#include <math.h>

enum { WIDTH = 200, HEIGHT = 150 };

static double pattern(Point point) {
    return 128 + 50 * sin(0.21 * point.x + 0.05 * point.y) + 50 * cos(0.19 * point.y - 0.07 * point.x);
}

/* A cubic with every term, written apart from the one under test. */
static Point warp(uint64_t seed, int x, int y) {
    Random random = {seed};
    Point point = {x, y};
    for (int across = 0; across <= 3; across++) {
        for (int down = 0; across + down <= 3; down++) {
            double term = pow(2.0 * x / WIDTH - 1, across) * pow(2.0 * y / HEIGHT - 1, down);
            point.x += (random_unit(&random) - 0.5) * term;
            point.y += (random_unit(&random) - 0.5) * term;
        }
    }
    return point;
}

START_TEST(a_cubic_warp_and_a_change_of_contrast_are_recovered) {
    static Plane fixed = {WIDTH, HEIGHT, {0}};
    static Plane moving = {WIDTH, HEIGHT, {0}};
    static const uint8_t ignored[PLANE_PIXELS];
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            moving.values[y * WIDTH + x] = (float)pattern((Point){x, y});
            fixed.values[y * WIDTH + x] = (float)(20 + 0.7 * pattern(warp(_i, x, y)));
        }
    }

    Alignment alignment = {
        .homography = {{1, 0, 0, 0, 1, 0, 0, 0, 1}}, .scale = 2.0 / WIDTH, .tone = {128, 1}};
    alignment_refine(&fixed, &moving, ignored, 1 + _i % 3, &alignment);
    for (int y = 5; y < HEIGHT; y += 20) {
        for (int x = 10; x < WIDTH; x += 20) {
            Point found = alignment_apply(&alignment, x, y);
            Point expected = warp(_i, x, y);
            ck_assert_double_lt(hypot(found.x - expected.x, found.y - expected.y), 0.05);
        }
    }
    ck_assert_double_eq_tol(alignment_tone(&alignment, 128), 20 + 0.7 * 128, 0.5);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_cubic_warp_and_a_change_of_contrast_are_recovered, 0, 6);
}
