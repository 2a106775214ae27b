/* Which lens each shot of a panorama gets, from ties that known cameras give. */
#include "base/memory.h"
#include "engine/pairs/layout/layout.h"
#include "tests/support/suite.h"

/* Turned about the vertical, in radians. Two have one lens, and two have wider ones of their own. */
static const struct { double focal, turn; } CAMERAS[] = {{1.5, 0}, {1.5, 0.25}, {1.0, -0.3}, {0.7, 0.6}};

static Point project(int camera, double azimuth, double elevation) {
    double angle = azimuth - CAMERAS[camera].turn;
    return (Point){CAMERAS[camera].focal * tan(angle), CAMERAS[camera].focal * tan(elevation) / cos(angle)};
}

static Ties ties_between(int a, int b) {
    Ties ties = {.count = MOST_TIES};
    for (int i = 0; i < MOST_TIES; i++) {
        int row = i / 6;
        double azimuth = (CAMERAS[a].turn + CAMERAS[b].turn) / 2 + 0.05 * (i % 6 - 2.5);
        Point from = project(a, azimuth, 0.1 * (row - 1.5));
        Point to = project(b, azimuth, 0.1 * (row - 1.5));
        ties.items[i] = (Tie){(float)from.x, (float)from.y, (float)to.x, (float)to.y};
    }
    return ties;
}

static double focal_of(const Layout *layout, int shot) {
    return layout->lenses[layout->shots[shot].lens].focal;
}

START_TEST(twin_signs_of_one_size_do_not_give_two_shots_one_lens) {
    Ties ties[] = {ties_between(0, 1), ties_between(0, 2), ties_between(1, 3), ties_between(0, 1)};
    const Join joins[] = {{.a = 0, .b = 1, .ties = &ties[0], .inliers = 200, .reach = 1, .travel = 0.3},
                          {.a = 0, .b = 2, .ties = &ties[1], .inliers = 100, .reach = 1},
                          {.a = 1, .b = 3, .ties = &ties[2], .inliers = 80, .reach = 1},
                          {.a = 2, .b = 3, .ties = &ties[3], .inliers = 60, .reach = 0.6}};
    Layout layout;
    ck_assert(layout_new(COUNT_OF(CAMERAS), COUNT_OF(joins), &layout));
    for (size_t i = 0; i < COUNT_OF(joins); i++) {
        layout.joins[i] = joins[i];
    }
    ck_assert(layout_fit_joins(&layout, MOTION_TURN));
    ck_assert_uint_eq(layout.shots[0].lens, layout.shots[1].lens);
    for (int shot = 0; shot < (int)COUNT_OF(CAMERAS); shot++) {
        ck_assert_double_eq_tol(focal_of(&layout, shot) / CAMERAS[shot].focal, 1, 0.1);
    }
    layout_free(&layout);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, twin_signs_of_one_size_do_not_give_two_shots_one_lens);
}
