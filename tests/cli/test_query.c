#include "tests/support/driver.h"

#define COLLECTION                                                                                           \
    "$P/{box_in_scene,graf3,smarties,sudoku,cards,rubberwhale1,basketball1}.png "                            \
    "$P/"                                                                                                    \
    "{leuvenB,aloeR,home,butterfly,messi5,board,fruits,baboon,aero1,building,orange,apple,starry_night}.jpg"

START_TEST(each_photo_finds_its_other_view_and_nothing_else) {
    static const char *const expected[] = {"box_in_scene.png", "graf3.png",  "leuvenB.jpg", "aloeR.jpg",
                                           "fruits.jpg",       "messi5.jpg", "home.jpg"};
    shell("gyre index " COLLECTION);
    shell("convert $P/fruits.jpg -colorspace gray grey.jpg; convert $P/messi5.jpg -modulate 100,100,170 "
          "hue.jpg");
    shell("convert $P/home.jpg -flop -resize 80%% mirror.jpg");
    json_t *hits = records("gyre query --top 5 --format json $P/{box.png,graf1.png,leuvenA.jpg,aloeL.jpg} "
                           "grey.jpg hue.jpg mirror.jpg");
    ck_assert_uint_eq(json_array_size(hits), 35);
    for (size_t i = 0; i < 35; i++) {
        json_t *hit = item(hits, i);
        ck_assert_int_eq(whole(hit, "rank"), (int)i % 5 + 1);
        ck_assert_int_eq(truth(hit, "verified"), i % 5 == 0);
        ck_assert_int_eq(number(hit, "score") >= 1, i % 5 == 0);
        ck_assert_int_eq(truth(hit, "mirrored"), i == 30);
        if (i % 5 == 0) {
            ck_assert_str_eq(file_name(hit, "image"), expected[i / 5]);
        } else {
            ck_assert_double_le(number(hit, "score"), number(item(hits, i - 1), "score"));
        }
    }
    ck_assert_str_eq(text(item(hits, 20), "query"), "grey.jpg");
    ck_assert_double_lt(homography_miss(item(hits, 30), 0, 0, 511, 0), 2);
}

START_TEST(the_costs_power_changes_the_reported_distance) {
    shell("gyre index $P/box_in_scene.png");
    double distances[3];
    for (int power = 1; power <= 3; power++) {
        shell("printf '[cost]\\npower = %d\\n' > cost.ini", power);
        distances[power - 1] =
            number(item(records("gyre query --preset cost.ini --format json $P/box.png"), 0), "distance");
    }
    /* A mean of higher power is larger. */
    ck_assert(0 < distances[0] && distances[0] < distances[1] && distances[1] < distances[2]);
    ck_assert_double_eq(number(item(records("gyre query --format json $P/box_in_scene.png"), 0), "distance"),
                        0);
}

START_TEST(the_text_says_when_nothing_matches) {
    shell("gyre index --db own.db $P/home.jpg $P/building.jpg");
    ck_assert_ptr_nonnull(strstr(shell("gyre query --db own.db $P/butterfly.jpg").out, "Nothing matches."));
    ck_assert_ptr_null(strstr(shell("gyre query --db own.db $P/home.jpg").out, "Nothing matches."));
}

START_TEST(colour_orders_the_unverified_hits) {
    shell(
        "mkdir p; for c in red green blue yellow; do convert -size 64x64 xc:$c p/$c.jpg; done; gyre index p");
    json_t *hits = records("convert -size 50x50 xc:'rgb(10,30,240)' q.jpg; gyre query --format json q.jpg");
    ck_assert_str_eq(file_name(item(hits, 0), "image"), "blue.jpg");
    ck_assert_str_eq(file_name(item(hits, 3), "image"), "yellow.jpg");
    ck_assert_double_eq_tol(number(item(hits, 3), "hue_distance"), (235.0 - 60) / 360, 0.02);
}

START_TEST(threads_and_vector_levels_change_nothing) {
    const char *expected = NULL;
    static const char *const settings[][2] = {{"avx512", "1"}, {"avx2", "2"}, {"scalar", "5"}};
    for (size_t i = 0; i < 3; i++) {
        const char *hits =
            shell("rm -f gyre.db; export GYRE_CPU=%s; F='--preset fast --threads %s --format json'\n"
                  "gyre index $F $P/{leuvenB,aloeR,home,butterfly,left0{1,2,3}}.jpg\n"
                  "gyre query $F $P/{leuvenA,aloeL}.jpg && gyre query $F $P/right01.jpg",
                  settings[i][0], settings[i][1])
                .out;
        expected = i == 0 ? hits : expected;
        ck_assert(strcmp(hits, expected) == 0);
    }
    assert_contains(expected, "\"verified\":true");
}

START_TEST(more_matches_than_the_shortlist_holds_are_all_verified) {
    shell("mkdir p; for i in $(seq 30); do convert $P/home.jpg -resize 50%% -rotate $i p/$i.jpg; done");
    shell("gyre index --preset fast p $P/{fruits,board}.jpg");
    ck_assert_uint_eq(
        json_array_size(records("gyre query --preset fast --top 50 --verified --format json p/1.jpg")), 30);
}

START_TEST(an_unreadable_query_is_an_error_only_when_alone) {
    shell("gyre index $P/home.jpg");
    refusal("cannot read 'none.jpg'", "gyre query none.jpg");
    Result result = shell("gyre query none.jpg $P/home.jpg");
    assert_contains(result.err, "warning: cannot read 'none.jpg'");
    assert_contains(result.out, "match");
}

START_TEST(a_box_searches_for_that_part_alone) {
    shell("convert $P/fruits.jpg -resize '400x300!' \\( $P/home.jpg -resize '400x300!' \\) +append both.jpg\n"
          "gyre index $P/{fruits,home,board}.jpg");
    ck_assert_uint_eq(json_array_size(records("gyre query --verified --format json both.jpg")), 2);
    json_t *hits = records("gyre query --verified --format json --box 400,0,400,300 both.jpg");
    ck_assert_uint_eq(json_array_size(hits), 1);
    ck_assert_str_eq(file_name(item(hits, 0), "image"), "home.jpg");
    /* Coordinates stay those of the whole image; home.jpg is 512 by 384. */
    ck_assert_double_lt(homography_miss(item(hits, 0), 600, 150, 256, 192), 2);

    json_t *match = item(records("gyre match --format json --box 400,0,400,300 both.jpg $P/home.jpg"), 0);
    ck_assert_double_lt(homography_miss(match, 600, 150, 256, 192), 2);
    ck_assert_int_eq(attempt("gyre match --preset fast --box 0,0,390,300 both.jpg $P/home.jpg").status, 1);
    refusal("--box", "gyre query --box 1,2,3 both.jpg");
    refusal("--box", "gyre query --box 1,2,0,4 both.jpg");
    refusal("box", "gyre query --box 900,0,50,50 both.jpg");
}

START_TEST(an_indexed_image_is_a_query_without_its_file_but_not_once_it_has_changed) {
    const char *expected = shell("cp $P/leuvenA.jpg a.jpg; gyre index -q a.jpg $P/{leuvenB,home}.jpg; gyre "
                                 "query --format json a.jpg")
                               .out;
    assert_contains(expected, "leuvenB.jpg");
    ck_assert_str_eq(shell("rm a.jpg; gyre query --format json a.jpg").out, expected);
    json_t *hits = records("cp $P/home.jpg a.jpg; gyre query --verified --format json a.jpg");
    ck_assert_uint_eq(json_array_size(hits), 1);
    ck_assert_str_eq(file_name(item(hits, 0), "image"), "home.jpg");
}

/* Closing any handle to one of its files would drop SQLite's locks. */
START_TEST(the_index_itself_is_never_opened_as_a_query) {
    shell("gyre index $P/home.jpg; ln gyre.db other-name.jpg");
    refusal("the index", "gyre query gyre.db");
    refusal("the index", "gyre query other-name.jpg");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, each_photo_finds_its_other_view_and_nothing_else);
    tcase_add_test(tests, the_costs_power_changes_the_reported_distance);
    tcase_add_test(tests, the_text_says_when_nothing_matches);
    tcase_add_test(tests, colour_orders_the_unverified_hits);
    tcase_add_test(tests, threads_and_vector_levels_change_nothing);
    tcase_add_test(tests, more_matches_than_the_shortlist_holds_are_all_verified);
    tcase_add_test(tests, an_unreadable_query_is_an_error_only_when_alone);
    tcase_add_test(tests, a_box_searches_for_that_part_alone);
    tcase_add_test(tests, an_indexed_image_is_a_query_without_its_file_but_not_once_it_has_changed);
    tcase_add_test(tests, the_index_itself_is_never_opened_as_a_query);
}
