/* What kind a set is, from a table of evidence like that of real sets. */
#include "base/memory.h"
#include "engine/pairs/kind.h"
#include "tests/support/suite.h"

#define NONE INFINITY

static const struct {
    const char *name;
    GyreSetKind expected;
    /* frames, nested, plane misfit, depth share, travel, {turn, slide, fly}, {focal, expected, stated} */
    SetEvidence evidence;
} CASES[] = {
    {"a row from a tripod",
     GYRE_SET_PANORAMA,
     {14, false, 0.001, 0, 0.46, {0.0008, 0.004, NONE}, {1.6, 1.6, false}}},
    {"a ring from the hand",
     GYRE_SET_PANORAMA,
     {16, false, 0.0036, 0.15, 0.4, {0.0033, NONE, NONE}, {1.1, 1, false}}},
    {"two frames with near ground",
     GYRE_SET_PANORAMA,
     {2, false, 0.003, 0.33, 0.47, {0.015, NONE, NONE}, {1.2, 1.2, false}}},
    {"ten such frames",
     GYRE_SET_SCENE,
     {10, false, 0.003, 0.33, 0.47, {0.015, NONE, NONE}, {1.2, 1.2, false}}},
    {"a stereo pair", GYRE_SET_SCENE, {2, true, 0.005, 0.3, 0.05, {0.005, NONE, NONE}, {1.2, 1.2, false}}},
    {"a scan", GYRE_SET_FLAT, {6, false, 0.0003, 0, 0.7, {0.0003, 0.0003, NONE}, {15, 12, false}}},
    {"the same through a stated long lens",
     GYRE_SET_PANORAMA,
     {6, false, 0.0003, 0, 0.7, {0.0003, 0.0003, NONE}, {15, 15, true}}},
    {"a mural", GYRE_SET_FLAT, {5, false, 0.0004, 0.02, 0.25, {0.0106, 0.011, 0.0005}, {1.1, 1.1, false}}},
    {"copies", GYRE_SET_BURST, {9, true, 0.0005, 0.02, 0.15, {NONE, NONE, NONE}, {0, 0, false}}},
    {"a walk down a corridor",
     GYRE_SET_SCENE,
     {9, true, 0.006, 0.3, 0.06, {NONE, NONE, NONE}, {0, 0, false}}},
};

START_TEST(a_set_gets_the_kind_that_its_evidence_shows) {
    ck_assert_msg(set_judge(&CASES[_i].evidence, 0).kind == CASES[_i].expected, "%s", CASES[_i].name);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_set_gets_the_kind_that_its_evidence_shows, 0, COUNT_OF(CASES));
}
