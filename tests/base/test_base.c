#include "base/error.h"
#include "base/matrix.h"
#include "base/memory.h"
#include "base/pipeline.h"
#include "base/random.h"
#include "base/ranking.h"
#include "base/text.h"
#include "tests/support/suite.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    size_t finished, fail_at;
    atomic_int held;
} Tally;

typedef struct {
    Tally *tally;
    size_t square;
} Square;

static void work(void *context, size_t item, void *result) {
    *(Square *)result = (Square){context, item * item};
    ((Tally *)context)->held++;
    if (item % 200 == 3) {
        usleep(3000);
    }
}

static GyreStatus finish(void *context, size_t item, void *result, GyreError *error) {
    Tally *tally = context;
    bool in_order = item == tally->finished++ && ((Square *)result)->square == item * item;
    return in_order && item != tally->fail_at ? GYRE_OK : FAIL(error, GYRE_ERROR_IO, "item %zu", item);
}

static void release(void *result) {
    ((Square *)result)->tally->held--;
}

START_TEST(a_pipeline_finishes_in_order_and_releases_all_even_after_a_failure) {
    for (size_t fail_at = 700; fail_at <= 1000; fail_at += 300) {
        Tally tally = {.fail_at = fail_at};
        GyreStatus status =
            pipeline_run(&(Pipeline){1000, sizeof(Square), &tally, work, finish, release}, _i, NULL);
        ck_assert_int_eq(status, fail_at < 1000 ? GYRE_ERROR_IO : GYRE_OK);
        ck_assert_uint_eq(tally.finished, fail_at < 1000 ? fail_at + 1 : 1000);
        ck_assert_int_eq(tally.held, 0);
    }
}

static int compare_ranked(const void *first, const void *second) {
    const Ranked *a = first;
    const Ranked *b = second;
    return a->score != b->score ? ORDER(b->score, a->score) : ORDER(a->item, b->item);
}

START_TEST(a_partial_ranking_begins_as_qsort_does) {
    Random random = {1};
    for (int round = 0; round < 200; round++) {
        Ranked ours[300];
        Ranked expected[300];
        uint32_t count = random_below(&random, 300);
        uint32_t wanted = random_below(&random, count + 1);
        for (uint32_t i = 0; i < count; i++) {
            ours[i] = expected[i] = (Ranked){(float)random_below(&random, 20), i};
        }
        ranking_sort(ours, count, wanted);
        qsort(expected, count, sizeof *expected, compare_ranked);
        ck_assert_mem_eq(ours, expected, wanted * sizeof *ours);
    }
}

START_TEST(text_comes_out_as_utf8_with_plain_line_ends) {
#define BYTES(literal)                                                                                       \
    { literal, sizeof(literal) - 1 }
    static const Text saved[] = {BYTES("\xef\xbb\xbf\xc3\xa9\r\n\xf0\x9f\x8c\x80\r"),
                                 BYTES("\xff\xfe\xe9\0\r\0\n\0\x3c\xd8\0\xdf\n\0"),
                                 BYTES("\xfe\xff\0\xe9\0\n\xd8\x3c\xdf\0\0\r"),
                                 BYTES("\xe9\0\n\0\x3c\xd8\0\xdf\n\0")};
    for (size_t i = 0; i < COUNT_OF(saved); i++) {
        Text text;
        ck_assert_int_eq(text_decode(saved[i].bytes, saved[i].size, &text, NULL), GYRE_OK);
        ck_assert_str_eq(text.bytes, "\u00e9\n\U0001f300\n");
        free(text.bytes);
    }
    Text text;
    ck_assert_int_eq(text_decode("ab\0cd", 5, &text, NULL), GYRE_ERROR_FORMAT);
}

START_TEST(a_shifted_picture_overlaps_by_what_is_left) {
    Matrix shift = matrix_scaling(1, 1, 100, -50);
    Matrix back = matrix_inverse(shift);
    ck_assert_double_eq_tol(matrix_share_within(&shift, 400, 200, 400, 200), 0.75 * 0.75, 1e-9);
    ck_assert_double_eq_tol(matrix_apply(&back, (Point){100, 0}).y, 50, 1e-9);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_pipeline_finishes_in_order_and_releases_all_even_after_a_failure, 1, 5);
    tcase_add_test(tests, a_partial_ranking_begins_as_qsort_does);
    tcase_add_test(tests, text_comes_out_as_utf8_with_plain_line_ends);
    tcase_add_test(tests, a_shifted_picture_overlaps_by_what_is_left);
}
