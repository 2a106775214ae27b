/* Which pairs a set keeps, and what kind it is, on shots whose cameras are known. */
#include "base/memory.h"
#include "tests/support/driver.h"

#include <stdlib.h>

static int frame_number(const json_t *pair, const char *key) {
    return (int)strtol(file_name(pair, key), NULL, 10);
}

static const struct {
    const char *shots, *kind;
    size_t count;
} KINDS[] = {{"ring", "panorama", 10},     {"column", "panorama", 5}, {"zoomed", "panorama", 4},
             {"long_lens", "panorama", 3}, {"flight", "flat", 6},     {"mural", "flat", 5},
             {"walk", "scene", 5}};

START_TEST(a_set_has_the_kind_of_its_cameras_motion) {
    json_t *sets = records(SHOOT "%s $P p; gyre pairs --sets --format json p", KINDS[_i].shots);
    ck_assert_uint_eq(json_array_size(sets), 1);
    ck_assert_str_eq(text(item(sets, 0), "kind"), KINDS[_i].kind);
    ck_assert_uint_eq(json_array_size(field(item(sets, 0), "images")), KINDS[_i].count);
}

START_TEST(copies_are_a_burst_and_get_no_project) {
    Result result =
        shell("mkdir p; cp $P/building.jpg p/a.jpg; cd p; convert a.jpg -crop 60%%x60%%+90+40 b.jpg\n"
              "convert a.jpg -rotate 25 c.jpg; convert a.jpg -gravity south -splice 0x200 d.jpg\n"
              "convert a.jpg -splice 300x0 e.jpg; cd ..; gyre pairs p --sets --hugin out; ls out");
    assert_contains(result.out, "Set 1: 5 images, burst\n");
    assert_lacks(result.out, ".pto");
}

START_TEST(twin_facades_do_not_fold_a_panorama) {
    json_t *pairs = records(SHOOT "twins $P p; gyre pairs --format json p");
    ck_assert_uint_eq(json_array_size(pairs), 6);
    for (size_t i = 0; i < 6; i++) {
        ck_assert_int_eq(frame_number(item(pairs, i), "b"), frame_number(item(pairs, i), "a") + 1);
    }
    /* On their own, the first and the last do match. */
    ck_assert_uint_eq(json_array_size(records("gyre pairs --db two.db --format json p/00.jpg p/06.jpg")), 1);
}

START_TEST(a_pair_that_like_windows_mislead_is_matched_again) {
    /* The first and the third tile truly share 80 pixels, and each shows one patch of 200. */
    shell("mkdir p; convert $P/board.jpg $P/fruits.jpg $P/starry_night.jpg -resize '400x400!' +append "
          "\\( $P/baboon.jpg -resize '200x400!' -write mpr:patch +delete \\) mpr:patch -geometry +0+0 "
          "-composite "
          "mpr:patch -geometry +680+0 -composite wall.png\n"
          "for i in 0 1 2 3; do convert wall.png -crop 480x400+$((200 * i))+0 +repage p/$i.jpg; done");
    json_t *pairs = records("gyre pairs --format json p");
    ck_assert_uint_eq(json_array_size(pairs), 5);
    for (size_t i = 0; i < 5; i++) {
        int steps = frame_number(item(pairs, i), "b") - frame_number(item(pairs, i), "a");
        ck_assert_double_lt(homography_miss(item(pairs, i), 440, 200, 440 - 200 * steps, 200), 1);
    }
}

START_TEST(a_stamp_on_every_photo_joins_none) {
    ck_assert_str_eq(shell(SHOOT "stamped $P p; gyre pairs -q p").out, "");
}

START_TEST(a_still_room_behind_a_turntable_is_no_evidence) {
    json_t *pairs = records(SHOOT "turntable $P p; gyre pairs --format json --top 20 p");
    int neighbours = 0;
    for (size_t i = 0; i < json_array_size(pairs); i++) {
        int steps = frame_number(item(pairs, i), "b") - frame_number(item(pairs, i), "a");
        ck_assert_int_ne(steps, 6);
        ck_assert_str_eq(text(item(pairs, i), "kind"), "scene");
        neighbours += steps == 1 || steps == 11;
    }
    ck_assert_int_eq(neighbours, 12);
}

START_TEST(pauses_do_not_split_a_pan) {
    write_file("words.ini", "[pairs]\nin_order = 0\n", 21);
    ck_assert_str_eq(
        shell(SHOOT "pauses $P p; gyre pairs --preset words.ini --top 3 --sets p | grep Set").out,
        "Set 1: 60 images, flat\n");
}

START_TEST(order_and_places_give_candidates_without_words) {
    /* With --top 1 and no shortlist, the words give each image one candidate, and that is its near copy. */
    shell(SHOOT "flight $P p; for f in p/*/shot.jpg; do mkdir ${f%%/*}c; convert $f -quality 70 "
                "${f%%/*}c/shot.jpg; done\n"
                "printf '[search]\\nshortlist = 0\\n[pairs]\\nnearby = 0\\n' > blind.ini; printf "
                "'[search]\\nshortlist = 0\\n' > gps.ini");
    const char *linked =
        "--top 1 p >/dev/null; sqlite3 gyre.db \"SELECT count(*) FROM links WHERE job = 'pairs'\"";
    ck_assert_str_eq(shell("gyre pairs --preset blind.ini %s", linked).out, "6\n");
    ck_assert_str_eq(shell("gyre pairs --preset gps.ini %s", linked).out, "26\n");
    shell("rm gyre.db; for f in p/*/shot.jpg; do exiftool -q -overwrite_original "
          "\"-DateTimeOriginal<2020:06:01 12:00:0\\${GPSLongitude;s/.* (\\d)\\..*/\\$1/}\" $f; done");
    ck_assert_int_ge(strtol(shell("gyre pairs --preset blind.ini %s", linked).out, NULL, 10), 6 + 3 * 5);
}

START_TEST(a_second_run_says_the_same_and_stores_nothing) {
    shell(SHOOT "twins $P p; gyre pairs --format json p > first; cp gyre.db before.db; gyre pairs --format "
                "json --threads 1 | cmp - first\n"
                "cmp gyre.db before.db");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, a_set_has_the_kind_of_its_cameras_motion, 0, COUNT_OF(KINDS));
    tcase_add_test(tests, copies_are_a_burst_and_get_no_project);
    tcase_add_test(tests, twin_facades_do_not_fold_a_panorama);
    tcase_add_test(tests, a_pair_that_like_windows_mislead_is_matched_again);
    tcase_add_test(tests, a_stamp_on_every_photo_joins_none);
    tcase_add_test(tests, a_still_room_behind_a_turntable_is_no_evidence);
    tcase_add_test(tests, pauses_do_not_split_a_pan);
    tcase_add_test(tests, order_and_places_give_candidates_without_words);
    tcase_add_test(tests, a_second_run_says_the_same_and_stores_nothing);
}
