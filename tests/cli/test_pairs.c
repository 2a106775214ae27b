#include "tests/support/driver.h"

#include <math.h>
#include <stdlib.h>

/* Three frames 220 pixels apart, two of another scene, and a stranger. */
static void make_frames(void) {
    shell("mkdir p; for i in 0 1 2; do convert $P/building.jpg -crop 400x400+$((220 * i))+100 +repage "
          "p/a$i.jpg; done\n"
          "for i in 0 1; do convert $P/board.jpg -crop 400x300+$((100 * i))+0 +repage p/b$i.jpg; done; cp "
          "$P/home.jpg p/c.jpg");
}

START_TEST(a_mixed_folder_falls_into_its_panoramas) {
    make_frames();
    json_t *pairs = records("gyre pairs --format json p");
    ck_assert_uint_eq(json_array_size(pairs), 3);
    for (size_t i = 0; i < 3; i++) {
        json_t *pair = item(pairs, i);
        bool is_building = file_name(pair, "a")[0] == 'a';
        ck_assert_int_eq(file_name(pair, "b")[1], file_name(pair, "a")[1] + 1);
        ck_assert_int_eq(whole(pair, "set"), is_building ? 1 : 2);
        ck_assert_double_eq_tol(number(pair, "overlap"), is_building ? 0.45 : 0.75, 0.03);
        ck_assert_double_lt(homography_miss(pair, 300, 200, is_building ? 80 : 200, 200), 0.3);
        ck_assert(i == 0 || number(pair, "score") <= number(item(pairs, i - 1), "score"));
    }
    ck_assert_str_eq(shell("gyre pairs --sets -q").out,
                     "Set 1: 3 images, flat\n  p/a0.jpg\n  p/a1.jpg\n  p/a2.jpg\n\n"
                     "Set 2: 2 images, flat\n  p/b0.jpg\n  p/b1.jpg\n");
}

START_TEST(top_limits_each_images_pairs) {
    shell("mkdir p; for x in 0 10 90 100; do convert $P/board.jpg -crop 400x300+$x+0 p/$x.jpg; done");
    ck_assert_uint_eq(json_array_size(records("gyre pairs --format json p")), 6);
    ck_assert_uint_eq(json_array_size(records("gyre pairs --format json --top 1")), 2);
}

/* With more features one plane holds enough of the matches, and a homography is the answer. With fewer it is
 * epipolar geometry, which lets a match lie about 1% of the side off its row. */
static const struct { int features, pixels_off, one_in; } STEREO_LIMITS[] = {{1200, 6, 30}, {900, 12, 60}};

START_TEST(a_stereo_pair_keeps_its_inliers_at_every_depth) {
    shell("mkdir p; cp $P/aloe{L,R}.jpg p; printf '[extract]\\nmax_features = %d' > budget.ini\n"
          "gyre pairs p --preset budget.ini --colmap out",
          STEREO_LIMITS[_i].features);
    /* Rectified, so true matches keep their row. The cloth has a disparity of 45 to 65 pixels, and the plant
     * more.
     */
    Result result =
        shell("awk 'FNR == 1 {file++; next} file < 3 {x[file, FNR - 2] = $1; y[file, FNR - 2] = $2; next}"
              " NF == 2 {n++; off += (y[1, $1] - y[2, $2]) ^ 2 > %d ^ 2; near += x[1, $1] - x[2, $2] > 68}"
              " END {print n, off, near}' out/features/aloe{L,R}.jpg.txt out/matches.txt",
              STEREO_LIMITS[_i].pixels_off);
    char *end = NULL;
    long count = strtol(result.out, &end, 10);
    ck_assert_int_gt(count, 200);
    ck_assert_int_lt(strtol(end, &end, 10), count / STEREO_LIMITS[_i].one_in);
    ck_assert_int_gt(strtol(end, &end, 10), 15);
}

START_TEST(lists_have_names_or_view_numbers_and_nothing_else) {
    make_frames();
    Result result = shell(
        "mv p/b0.jpg 'p/b 0.jpg'; echo broken > p/0.png; gyre pairs p --pair-list list --openmvg views");
    assert_contains(result.err, "leaves out 'b 0.jpg': COLMAP's lists cannot hold a name with a space");
    ck_assert_str_eq(shell("sort list").out, "a0.jpg a1.jpg\na1.jpg a2.jpg\n");
    ck_assert_str_eq(shell("sort views").out, "1 2\n2 3\n4 5\n");
    ck_assert_str_eq(
        shell("gyre pairs --pair-list list --image-folder . >/dev/null; sort list | head -1").out,
        "p/a0.jpg p/a1.jpg\n");
}

START_TEST(hugin_gets_spread_control_points_in_the_stored_pixels) {
    make_frames();
    shell("vips rot p/a1.jpg turned.v d270; vipsedit --setext turned.v <<< '<root "
          "xmlns=\"http://www.vips.ecs.soton.ac.uk/vips/8.14.1\">"
          "<meta><field type=\"gint\" name=\"orientation\">6</field></meta></root>'; vips copy turned.v "
          "'p/a1.jpg[Q=95]'");
    shell("gyre pairs p --hugin out; test -f out/panorama-2.pto -a ! -f out/panorama-3.pto");
    const char *project = shell("cat out/panorama-1.pto").out;
    ck_assert_int_eq(occurrences(project, "\ni w400 h400 "), 3);
    ck_assert_int_eq(occurrences(project, "\nc n0 N1 "), 25);
    double top = INFINITY;
    double bottom = 0;
    for (char *line = strstr(project, "\nc n0 N1 "); line != NULL; line = strstr(line + 1, "\nc n0 N1 ")) {
        double numbers[4];
        char *end = line + strlen("\nc n0 N1");
        for (int i = 0; i < 4; i++) {
            numbers[i] = strtod(end + 2, &end);
        }
        ck_assert_double_lt(hypot(numbers[2] - numbers[1], numbers[3] - (399 - (numbers[0] - 220))), 3);
        top = fmin(top, numbers[1]);
        bottom = fmax(bottom, numbers[1]);
    }
    ck_assert_double_gt(bottom - top, 300);
}

START_TEST(a_page_holds_each_thumbnail_once_and_needs_no_other_file) {
    make_frames();
    const char *page = shell("gyre pairs p --html page.html >/dev/null; cat page.html").out;
    ck_assert_int_eq(occurrences(page, "data:image/jpeg;base64,"), 5);
    ck_assert_int_eq(occurrences(page, "<figure"), 5 + 2 * 3);
    assert_lacks(page, "src=");
    ck_assert_str_eq(
        shell("grep -m1 -oP 'base64,\\K[^)]*' page.html | base64 -d | identify -format %%w -").out, "160");
    assert_contains(shell("gyre query $P/board.jpg --html page.html >/dev/null; cat page.html").out,
                    "2 of 6 hits verified");
    refusal("not marked as a file that Gyre wrote", "gyre duplicates --html p/c.jpg");
    refusal("it is an input", "gyre duplicates --html gyre.db");
}

START_TEST(a_drawing_shows_the_outline_where_the_crop_lies) {
    shell("convert $P/building.jpg -colorspace gray -resize '900x640!' a.jpg; convert a.jpg -crop "
          "450x320+200+100 b.jpg\n"
          "gyre match --preset fast a.jpg b.jpg --draw out.png");
    ck_assert_str_eq(shell("convert out.png -format '%%w %%h %%[pixel:p{400,100}]' info:").out,
                     "1812 640 srgb(0,230,255)");
    refusal("it is an input", "gyre match --preset fast a.jpg b.jpg --draw ./b.jpg");
    refusal("end it with .png", "gyre match --preset fast a.jpg b.jpg --draw out");
    ck_assert_str_eq(shell("ls -A").out, "a.jpg\nb.jpg\nout.png\n");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, a_mixed_folder_falls_into_its_panoramas);
    tcase_add_test(tests, top_limits_each_images_pairs);
    tcase_add_loop_test(tests, a_stereo_pair_keeps_its_inliers_at_every_depth, 0, 2);
    tcase_add_test(tests, lists_have_names_or_view_numbers_and_nothing_else);
    tcase_add_test(tests, hugin_gets_spread_control_points_in_the_stored_pixels);
    tcase_add_test(tests, a_page_holds_each_thumbnail_once_and_needs_no_other_file);
    tcase_add_test(tests, a_drawing_shows_the_outline_where_the_crop_lies);
}
