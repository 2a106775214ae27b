#include "tests/support/driver.h"

#include <math.h>
#include <stdlib.h>

START_TEST(graffiti_gives_the_published_homography) {
    double h[9];
    char *published = strstr(shell("cat $P/H1to3p.xml").out, "<data>") + strlen("<data>");
    for (int i = 0; i < 9; i++) {
        h[i] = strtod(published, &published);
    }
    json_t *match = item(records("gyre match --format json $P/graf1.png $P/graf3.png"), 0);
    ck_assert(truth(match, "verified") && !truth(match, "mirrored"));
    for (int y = 100; y <= 500; y += 200) {
        for (int x = 150; x <= 650; x += 250) {
            double depth = h[6] * x + h[7] * y + h[8];
            ck_assert_double_lt(homography_miss(match, x, y, (h[0] * x + h[1] * y + h[2]) / depth,
                                                (h[3] * x + h[4] * y + h[5]) / depth),
                                3);
        }
    }
}

START_TEST(coordinates_are_those_of_the_full_size_image) {
    shell("convert $P/home.jpg -resize 400%% -flop large.jpg");
    json_t *match = item(records("gyre match --preset fast --format json $P/home.jpg large.jpg"), 0);
    ck_assert(truth(match, "mirrored"));
    ck_assert_double_lt(homography_miss(match, 100, 200, 2047 - 401.5, 801.5), 1);
    ck_assert_double_gt(number(match, "overlap"), 0.99);
}

START_TEST(a_steep_view_needs_the_simulated_tilts) {
    shell("convert $P/building.jpg -resize 50%% a.jpg; convert a.jpg -resize '72x300!' b.jpg");
    shell("printf '[match]\\ndouble_below=0\\n' > on.ini; (cat on.ini; echo tilts=0) > off.ini");
    ck_assert_int_eq(attempt("gyre match --preset off.ini a.jpg b.jpg").status, 1);
    json_t *match = item(records("gyre match --preset on.ini --format json b.jpg a.jpg"), 0);
    ck_assert_double_lt(homography_miss(match, 35.5, 149.5, 216.5, 149.5), 2);
}

START_TEST(the_views_of_a_hard_pair_pool_their_inliers) {
    enum { BUDGET = 40 };
    shell("convert $P/home.jpg -rotate 10 -resize '70%%x90%%' b.jpg; printf '[match]\\nmax_features=%d\\n' > "
          "few.ini",
          BUDGET);
    json_t *match = item(records("gyre match --preset few.ini --format json $P/home.jpg b.jpg"), 0);
    ck_assert_int_gt(whole(match, "inliers"), BUDGET);
}

START_TEST(reversed_contrast_is_found_when_trying_harder) {
    shell("convert $P/home.jpg -crop 400x300+60+40 +repage -negate b.jpg");
    shell("printf '[search]\\nnegatives=no\\n[match]\\ntilts=0\\n' > off.ini");
    ck_assert_int_eq(attempt("gyre match --preset off.ini $P/home.jpg b.jpg").status, 1);
    json_t *match = item(records("gyre match --format json $P/home.jpg b.jpg"), 0);
    ck_assert(!truth(match, "mirrored"));
    ck_assert_double_lt(homography_miss(match, 260, 190, 200, 150), 1);
}

START_TEST(unrelated_photos_exit_with_one) {
    Result result = attempt("gyre match --format json $P/home.jpg $P/butterfly.jpg");
    ck_assert_int_eq(result.status, 1);
    json_t *match = item(parse_lines(result.out), 0);
    ck_assert(!truth(match, "verified") && json_is_null(field(match, "homography")));
    refusal("cannot read 'none.jpg'", "gyre match $P/home.jpg none.jpg");
}

START_TEST(extract_finds_a_blob_where_it_was_drawn) {
    enum { WIDTH = 200, HEIGHT = 120, HEADER = 15 };
    static char picture[HEADER + WIDTH * HEIGHT] = "P5 200 120 255\n";
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            picture[HEADER + y * WIDTH + x] =
                (char)(int)(120 * exp(-(pow(x - 130.3, 2) + pow(y - 50, 2)) / (2 * 6 * 6)));
        }
    }
    write_file("blob.pgm", picture, sizeof picture);
    json_t *feature = item(records("gyre extract --format json blob.pgm"), 0);
    ck_assert_double_eq_tol(number(feature, "x"), 130.3, 0.15);
    ck_assert_double_eq_tol(number(feature, "y"), 50, 0.15);
    ck_assert_double_eq_tol(number(feature, "scale"), 6, 1);
    ck_assert_uint_eq(json_array_size(field(feature, "descriptor")), 128);
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, graffiti_gives_the_published_homography);
    tcase_add_test(tests, coordinates_are_those_of_the_full_size_image);
    tcase_add_test(tests, a_steep_view_needs_the_simulated_tilts);
    tcase_add_test(tests, the_views_of_a_hard_pair_pool_their_inliers);
    tcase_add_test(tests, reversed_contrast_is_found_when_trying_harder);
    tcase_add_test(tests, unrelated_photos_exit_with_one);
    tcase_add_test(tests, extract_finds_a_blob_where_it_was_drawn);
}
