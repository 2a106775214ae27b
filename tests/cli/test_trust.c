/* What a query calls verified, and where it says that a thing is. The answers are known from how the pictures
 * were made. */
#include "base/memory.h"
#include "tests/support/driver.h"

#include <math.h>

#define STRANGERS "baboon.jpg fruits.jpg home.jpg messi5.jpg aero1.jpg"

static void index_strangers_with(const char *options) {
    shell("mkdir -p p; for f in " STRANGERS
          "; do convert $P/$f -resize '640x480!' %s p/$f; done; gyre index p",
          options);
}

#define FONT "-font DejaVu-Sans-Bold "

static const char *const MARKS[] = {
    "\\( $P/box.png -resize 60% \\) -gravity southeast -composite",
    FONT "-pointsize 30 -fill white -stroke black -annotate +150+460 'Quartz Fjord Images 2024'",
    "-resize '540x380!' \\( $P/starry_night.jpg -resize '640x480!' \\) +swap -gravity center -composite",
};

START_TEST(a_shared_mark_is_no_match) {
    index_strangers_with(MARKS[_i]);
    json_t *hits = records("gyre query --verified --format json p/*");
    ck_assert_uint_eq(json_array_size(hits), 5);
    ck_assert(!truth(
        item(parse_lines(attempt("gyre match --preset fast --format json p/baboon.jpg p/home.jpg").out), 0),
        "verified"));
}

START_TEST(a_query_that_is_the_mark_finds_it) {
    index_strangers_with(MARKS[0]);
    ck_assert_uint_eq(json_array_size(records("gyre query --verified --format json $P/box.png")), 5);
}

START_TEST(a_typeface_is_no_match) {
    shell("mkdir p; for i in 1 2 3; do fold -sw 60 " SOURCE
          "LICENSE | tr A-Z a-z | tr -cd 'a-z \\n' | grep '.\\{45\\}' | sed -n \"$i~3p\" | head -8 > text\n"
          "convert -size 900x400 xc:white -font DejaVu-Serif -pointsize 26 -annotate +20+50 \"$(cat text)\" "
          "p/$i.jpg; done\n"
          "convert p/2.jpg -rotate 3 -resize 85%% query.jpg; gyre index p");
    json_t *hits = records("gyre query --verified --format json query.jpg");
    ck_assert_uint_eq(json_array_size(hits), 1);
    ck_assert_str_eq(file_name(item(hits, 0), "image"), "2.jpg");
}

START_TEST(a_symmetric_thing_is_mirrored_only_in_a_mirrored_copy) {
    shell("mkdir p; convert $P/building.jpg -crop 420x560+0+0 +repage \\( +clone -flop \\) +append \\( "
          "$P/baboon.jpg -resize 200x200 \\) -geometry +30+300 -composite front.png\n"
          "convert front.png -distort Perspective '0,0 0,0 840,0 840,70 840,560 840,490 0,560 0,560' "
          "p/left.jpg\n"
          "convert front.png -distort Perspective '0,0 0,70 840,0 840,0 840,560 840,560 0,560 0,490' -gamma "
          "1.4 -blur 0x1 p/right.jpg\n"
          "convert p/left.jpg -flop p/copy.jpg; gyre index p");
    json_t *hits = records("gyre query --verified --format json p/left.jpg");
    ck_assert_uint_eq(json_array_size(hits), 3);
    for (size_t i = 0; i < 3; i++) {
        const char *name = file_name(item(hits, i), "image");
        ck_assert_msg(strcmp(name, "copy.jpg") != 0 || truth(item(hits, i), "mirrored"),
                      "the copy is not mirrored");
        ck_assert_msg(strcmp(name, "left.jpg") != 0 || !truth(item(hits, i), "mirrored"),
                      "the query itself is mirrored");
    }
}

START_TEST(a_negative_is_found_and_match_agrees) {
    index_strangers_with("");
    shell("convert p/home.jpg -negate -rotate 40 query.jpg");
    json_t *hits = records("gyre query --verified --format json query.jpg");
    ck_assert_uint_eq(json_array_size(hits), 1);
    ck_assert_str_eq(file_name(item(hits, 0), "image"), "home.jpg");
    shell("gyre match query.jpg p/home.jpg");
}

static bool has_outline(const json_t *hit, double left, double top, double width, double height,
                        double tolerance) {
    const double expected[4][2] = {
        {left, top}, {left + width, top}, {left + width, top + height}, {left, top + height}};
    const json_t *outlines = field(hit, "corners");
    for (size_t i = 0; i < json_array_size(outlines); i++) {
        double worst = 0;
        for (size_t corner = 0; corner < 4; corner++) {
            const json_t *point = item(item(outlines, i), corner);
            worst = fmax(worst, hypot(json_number_value(item(point, 0)) - expected[corner][0],
                                      json_number_value(item(point, 1)) - expected[corner][1]));
        }
        if (worst < tolerance) {
            return true;
        }
    }
    return false;
}

START_TEST(a_thing_that_appears_twice_has_two_outlines) {
    bool is_in_query = _i == 1;
    shell("convert $P/building.jpg $P/box.png -geometry +40+50 -composite \\( $P/box.png -resize '270x186!' "
          "\\) -geometry +500+360 -composite whole.png\n"
          "cp $P/box.png part.png; gyre index %s.png",
          is_in_query ? "part" : "whole");
    const char *query = is_in_query ? "--box 20,20,840,570 whole.png" : "part.png";
    json_t *hit = item(records("gyre query --format json --html page.html %s", query), 0);
    ck_assert_str_eq(text(hit, "corners_in"), is_in_query ? "query" : "image");
    ck_assert_uint_eq(json_array_size(field(hit, "corners")), 2);
    ck_assert(has_outline(hit, 40, 50, 323, 222, 3) && has_outline(hit, 500, 360, 269, 185, 3));
    ck_assert_int_eq(occurrences(shell("cat page.html").out, "<polygon"), 2);
    assert_contains(shell("gyre query %s", query).out, "(2 times)");
    ck_assert_str_eq(shell("gyre query --format csv %s | awk -F, '{print NF}' | uniq | wc -l", query).out,
                     "1\n");
}

START_TEST(a_small_thing_in_a_large_photo_is_found_from_the_file) {
    bool is_in_query = _i == 1;
    shell("cd $P; montage building.jpg aero1.jpg home.jpg fruits.jpg leuvenA.jpg board.jpg baboon.jpg "
          "aloeL.jpg graf1.png -tile 3x -geometry '1000x750!+0+0' $OLDPWD/ground.ppm; cd $OLDPWD\n"
          "convert $P/squirrel_cls.jpg -resize '520x400!' part.jpg\n"
          "convert ground.ppm \\( part.jpg -resize 50%% \\) -geometry +1700+900 -composite whole.jpg\n"
          "printf '[search]\\nsecond_looks = 0\\n' > once.ini; gyre index %s.jpg $P/messi5.jpg",
          is_in_query ? "part" : "whole");
    const char *query = is_in_query ? "whole.jpg" : "part.jpg";
    json_t *hits = records("gyre query --verified --format json %s", query);
    ck_assert_uint_eq(json_array_size(hits), 1);
    ck_assert(has_outline(item(hits, 0), 1700, 900, 259, 199, 3));
    json_t *without = item(records("gyre query --preset once.ini --format json %s", query), 0);
    ck_assert_int_gt(whole(item(hits, 0), "inliers"), 3 * whole(without, "inliers"));
    shell("printf '[match]\\ntilts = 0\\nmax_features = 16\\n' > blind.ini");
    json_t *match = item(records("gyre match --preset blind.ini --format json part.jpg whole.jpg"), 0);
    ck_assert_int_gt(whole(match, "inliers"), 3 * whole(without, "inliers"));
    ck_assert_double_lt(homography_miss(match, 259.5, 199.5, 1829.5, 999.5), 2);
    shell("rm %s.jpg; gyre query %s", is_in_query ? "part" : "whole", query);
}

START_TEST(a_view_that_shares_nothing_with_the_query_is_reached_through_others) {
    shell("mkdir p; for i in 0 1 2 3; do convert $P/starry_night.jpg -crop 300x500+$((150 * i))+50 +repage "
          "-colorspace gray p/strip$i.jpg; done\n"
          "mv p/strip0.jpg query.jpg");
    index_strangers_with("-colorspace gray");
    json_t *hits = records("gyre query --format json query.jpg");
    for (size_t i = 0; i < 3; i++) {
        ck_assert_int_eq(file_name(item(hits, i), "image")[strlen("strip")], '1' + (int)i);
        ck_assert(truth(item(hits, i), "verified") == (i == 0));
    }
    /* Expansion stops sooner for a short answer, but not before that is settled. */
    for (int top = 2; top <= 3; top++) {
        json_t *last = item(records("gyre query --format json --top %d query.jpg", top), top - 1);
        ck_assert(json_equal(last, item(hits, top - 1)));
    }
    ck_assert_uint_eq(json_array_size(records("gyre query --format json --min-score %.17g query.jpg",
                                              number(item(hits, 1), "score") - 1e-4)),
                      2);
    refusal("--min-score", "gyre query --min-score high query.jpg");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, a_shared_mark_is_no_match, 0, COUNT_OF(MARKS));
    tcase_add_test(tests, a_query_that_is_the_mark_finds_it);
    tcase_add_test(tests, a_typeface_is_no_match);
    tcase_add_test(tests, a_symmetric_thing_is_mirrored_only_in_a_mirrored_copy);
    tcase_add_test(tests, a_negative_is_found_and_match_agrees);
    tcase_add_loop_test(tests, a_thing_that_appears_twice_has_two_outlines, 0, 2);
    tcase_add_loop_test(tests, a_small_thing_in_a_large_photo_is_found_from_the_file, 0, 2);
    tcase_add_test(tests, a_view_that_shares_nothing_with_the_query_is_reached_through_others);
}
