/* Whether two images match, from a table of evidence like that of real pairs. */
#include "base/memory.h"
#include "engine/matching/verdict.h"
#include "tests/support/suite.h"

static const struct {
    const char *name;
    MatchVerdict expected;
    /* inliers, significance, spread, misalignment, cost, precision, {reach, recall, share, in line}, {same,
     * different}
     */
    MatchEvidence evidence;
} CASES[] = {
    {"a cover in a photo", MATCH_VERIFIED, {180, 90, 0.6, 0.5, 600, 0.95, {1, 0.37, 0.15, 0.3}, {0, 0}}},
    {"night and day", MATCH_VERIFIED, {25, 15, 0.2, 0.1, 870, 0.15, {0.6, 0.02, 0.02, 0.3}, {0, 0}}},
    {"two tiles of a scan", MATCH_VERIFIED, {60, 50, 0.1, 0.001, 250, 1, {1, 0.75, 0.05, 0.3}, {0, 0}}},
    {"a camera on a tripod", MATCH_VERIFIED, {300, 87, 0.8, 0.001, 350, 1, {0.55, 0.27, 0.27, 0.3}, {0, 0}}},
    {"a tiled floor", MATCH_VERIFIED, {400, 90, 0.8, 0.3, 400, 0.5, {1, 0.4, 0.3, 0.3}, {0, 0}}},
    {"a small label", MATCH_VERIFIED, {40, 15, 0.2, 0.4, 350, 1, {1.1, 0.45, 0.3, 0.3}, {0.99, 0.01}}},
    {"many inliers that chance explains",
     MATCH_CHANCE,
     {30, 3, 0.2, 0.4, 800, 0.5, {1, 0.1, 0.1, 0.3}, {0, 0}}},
    {"too few inliers", MATCH_CHANCE, {6, 7, 0.2, 0.4, 800, 0.5, {1, 0.1, 0.1, 0.3}, {0, 0}}},
    {"a horizon", MATCH_CHANCE, {30, 20, 0, 0.4, 800, 0.5, {1, 0.1, 0.1, 0.3}, {0, 0}}},
    {"a border", MATCH_SHARED_MARK, {260, 90, 1, 0.001, 200, 0.95, {0.1, 0.22, 0.22, 0.3}, {0, 0}}},
    {"a translucent watermark",
     MATCH_SHARED_MARK,
     {50, 30, 0.2, 0.01, 780, 0.6, {0.95, 0.04, 0.04, 0.3}, {0, 0}}},
    {"one word on two posters",
     MATCH_SHARED_MARK,
     {20, 12, 0.05, 0.3, 500, 0.9, {0.7, 0.02, 0.02, 0.3}, {0, 0}}},
    {"a banner on two covers",
     MATCH_SHARED_MARK,
     {20, 12, 0.05, 0.3, 720, 0.5, {0.9, 0.03, 0.02, 0.9}, {0, 0}}},
    {"a skyline", MATCH_VERIFIED, {79, 90, 0.1, 0.1, 740, 0.4, {0.41, 0.026, 0.02, 0.8}, {0, 0}}},
    {"a few like letters", MATCH_SHARED_MARK, {15, 8, 0.1, 0.3, 810, 0.1, {0.3, 0.015, 0.01, 0.6}, {0, 0}}},
    {"a typeface", MATCH_SHARED_MARK, {90, 60, 0.4, 0.3, 270, 0.35, {0.8, 0.14, 0.1, 0.3}, {0, 0}}},
    {"another word on the same label",
     MATCH_SHARED_MARK,
     {25, 8, 0.3, 0.5, 550, 0.9, {1, 0.25, 0.2, 0.3}, {0.4, 0.4}}},
};

START_TEST(evidence_gives_its_verdict) {
    MatchLimits limits = match_limits(8, 6);
    MatchVerdict verdict = match_judge(&CASES[_i].evidence, &limits);
    ck_assert_msg(verdict == CASES[_i].expected, "%s gives %d", CASES[_i].name, (int)verdict);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, evidence_gives_its_verdict, 0, COUNT_OF(CASES));
}
