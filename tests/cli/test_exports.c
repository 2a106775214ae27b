/* What Hugin's own tools make of a project, and what COLMAP is given. */
#include "base/memory.h"
#include "tests/support/driver.h"

#include <math.h>
#include <stdlib.h>

#define READ_DATABASE SOURCE "tests/cli/colmap_database.py "

/* The commands of docs/pairs.md. */
#define STITCH                                                                                               \
    "autooptimiser -n -o placed.pto out/panorama-1.pto >log; pano_modify --crop=AUTO -o placed.pto "         \
    "placed.pto >log\n"                                                                                      \
    "hugin_executor --stitching --prefix=finished placed.pto >log 2>&1\n"

static double mean_error(const char *project) {
    return strtod(shell("checkpto %s | sed -n 's/.*Mean error *: //p' | grep .", project).out, NULL);
}

/* Of one key, in the line of one file. */
static double value_for(const char *file, const char *key) {
    return strtod(shell("grep '^i .*%s' out/panorama-1.pto | grep -oP ' %s\\K-?[\\d.]+'", file, key).out,
                  NULL);
}

static double view_of(double focal_length) {
    return 360 / M_PI * atan(240 / focal_length);
}

static const struct {
    const char *shots, *projection;
    int width, height; /* of the finished picture, by the cameras */
} MOSAICS[] = {{"ring", "p f1 ", 2827, 340},
               {"column", "p f6 ", 450, 1100},
               {"long_lens", "p f0 ", 1065, 360},
               {"flight", "p f0 ", 1980, 360},
               {"pauses", "p f0 ", 644, 243}};

START_TEST(the_guides_commands_end_in_a_finished_picture) {
    shell(SHOOT "%s $P p; gyre pairs p --hugin out >/dev/null\n" STITCH, MOSAICS[_i].shots);
    assert_contains(shell("grep '^p ' placed.pto").out, MOSAICS[_i].projection);
    ck_assert_double_lt(mean_error("out/panorama-1.pto"), 0.3);
    char *end = NULL;
    double width = strtod(shell("identify -format '%%w %%h' finished.jpg").out, &end);
    if (strcmp(MOSAICS[_i].shots, "flight") == 0) {
        /* On a long strip Hugin's greedy crop may give up an eighth for one more row, so the canvas is
         * judged. */
        ck_assert_double_gt(width / MOSAICS[_i].width, 0.85);
        width = strtod(shell("grep -oP '^p .* w\\K\\d+' placed.pto").out, NULL);
    }
    ck_assert_double_eq_tol(width / MOSAICS[_i].width, 1, 0.08);
    ck_assert_double_eq_tol(strtod(end, NULL) / MOSAICS[_i].height, 1, 0.1);
}

START_TEST(a_ring_closes_and_is_level) {
    shell(SHOOT "ring $P p; gyre pairs p --hugin out; grep -q '^p .* v360.0' out/panorama-1.pto");
    for (int i = 0; i < 10; i++) {
        char name[16];
        snprintf(name, sizeof name, "0%d.jpg", i);
        ck_assert_double_eq_tol(value_for(name, "p"), 8, 0.2);
        ck_assert_double_eq_tol(value_for(name, "r"), 0, 0.2);
        ck_assert_double_eq_tol(remainder(value_for(name, "y") - value_for("00.jpg", "y") - 36 * i, 360), 0,
                                0.1);
    }
}

START_TEST(a_wall_shot_at_angles_is_a_mosaic) {
    shell(SHOOT "mural $P p; gyre pairs p --hugin out");
    ck_assert_double_lt(mean_error("out/panorama-1.pto"), 0.4);
    ck_assert_double_eq_tol(value_for("02.jpg", "y"), 14, 1.5);
    ck_assert_double_eq_tol(value_for("02.jpg", "p"), 8, 1.5);
}

START_TEST(a_zoomed_frame_has_its_own_lens_and_a_stated_one_is_used) {
    shell(SHOOT "zoomed $P p; gyre pairs p --hugin out");
    ck_assert_double_eq_tol(value_for("00.jpg", "v"), view_of(450), 0.5);
    ck_assert_double_eq_tol(value_for("02.jpg", "v"), view_of(675), 0.5);
    shell(SHOOT "long_lens $P q; gyre pairs --db q.db q --hugin out");
    ck_assert_double_eq_tol(value_for("00.jpg", "v"), view_of(4160), 0.1);
}

START_TEST(what_hugin_cannot_read_is_converted) {
    Result result = shell(
        SHOOT
        "zoomed $P p; cd p; vips copy 01.jpg '01.webp[Q=95]'; rm 01.jpg; mogrify -flop 03.jpg\n"
        "exiftool -q -overwrite_original -n -Orientation=2 03.jpg; mogrify -colorspace gray 00.jpg; cd ..\n"
        "gyre pairs p --hugin out\n" STITCH "test -s finished.jpg; gyre index .");
    assert_contains(result.err, "01.webp', as it cannot read that format");
    assert_contains(result.err, "03.jpg', as it cannot undo a mirroring EXIF tag");
    assert_contains(result.err, "00.jpg', as it cannot mix grey");
    assert_lacks(shell("gyre list").out, "converted");
    ck_assert_double_lt(mean_error("placed.pto"), 0.4);
}

START_TEST(a_walk_gets_a_warning_and_earlier_projects_are_named) {
    shell(SHOOT "zoomed $P p; gyre pairs --db p.db p --hugin out");
    Result result = shell(SHOOT "walk $P q; gyre pairs q --hugin out");
    assert_contains(result.err, "set 1 is no panorama");
    assert_contains(result.err, "panorama-1.pto in 'out' is left from an earlier run");
    shell("gyre pairs --hugin forced --assume panorama; test $(grep -c '^i ' forced/panorama-1.pto) = 5");
    refusal("use panorama or flat", "gyre pairs --assume scene");
}

START_TEST(colmaps_lists_leave_out_what_would_stop_its_importer) {
    Result result = shell(SHOOT "walk $P p; vips colourspace p/01.jpg p/01.tif rgb16; rm p/01.jpg; gyre "
                                "pairs p --colmap out; grep jpg out/matches.txt >&2");
    assert_contains(result.err, "leaves out '01.tif': COLMAP cannot read a 16-bit TIFF");
    ck_assert_int_eq(occurrences(result.err, ".jpg 0"), 6);
    assert_lacks(shell("cat out/matches.txt").out, ".tif");
    refusal("would hold none of the 10 pairs",
            "mkdir q; mv p 'q/Day 1'; gyre pairs --db q.db q --colmap empty");
}

/* Of the line for one pair: its kind of geometry, its matches, those off their lines, and those off their
 * rows. */
static void read_pair(const char *report, const char *start, long numbers[4]) {
    assert_contains(report, start);
    char *next = strstr(report, start) + strlen(start);
    for (int i = 0; i < 4; i++) {
        numbers[i] = strtol(next, &next, 10);
    }
}

START_TEST(the_reconstruction_preset_gives_a_stereo_pair_many_true_matches) {
    long numbers[4];
    shell("mkdir -p 'p/Day 1'; convert $P/aloeL.jpg -resize 60%% 'p/Day 1/l.png'; convert $P/aloeR.jpg "
          "-resize 60%% 'p/Day 1/r.png'");
    const char *report =
        shell("gyre pairs p --preset reconstruction --colmap-db c.db >/dev/null; " READ_DATABASE "c.db").out;
    assert_contains(report, "image 2 Day 1/r.png 2 None None\n");
    assert_contains(report, "camera 1 2 769 666 923.0 384.0 333.0 0.0 0\n");
    read_pair(report, "pair 1 2 ", numbers);
    ck_assert_int_gt(numbers[1], 3000);
    ck_assert_int_eq(numbers[2], 0);
    /* They are rectified, so true matches keep their row. */
    ck_assert_int_eq(numbers[3], 0);
}

START_TEST(colmaps_database_has_shared_cameras_and_stored_pixels) {
    shell(SHOOT "walk $P p; cd p; mogrify -rotate 270 04.jpg; exiftool -q -overwrite_original -n "
                "-Orientation=6 04.jpg\n"
                "exiftool -q -overwrite_original -GPSLatitude=33.5 -GPSLatitudeRef=S -GPSLongitude=151.25 "
                "-GPSLongitudeRef=E 00.jpg");
    Result result = shell("gyre pairs p --colmap-db c.db >/dev/null; echo old > c.db-wal; gyre pairs "
                          "--colmap-db c.db >/dev/null\n"
                          "test ! -e c.db-wal; " READ_DATABASE "c.db");
    assert_contains(result.err, "--preset reconstruction");
    /* 32 mm on film, over a diagonal of 600 pixels. */
    assert_contains(result.out, "camera 1 2 480 360 444.0 240.0 180.0 0.0 1\ncamera 2 2 360 480 444.0 180.0 "
                                "240.0 0.0 1\nimage 1 00.jpg 1 -33.5 151.25\n");
    assert_contains(result.out, "image 4 03.jpg 1 None None\nimage 5 04.jpg 2 ");
    long numbers[4];
    read_pair(result.out, "pair 4 5 ", numbers);
    ck_assert_int_eq(numbers[0], 2);
    ck_assert_int_lt(numbers[2], numbers[1] / 20);
    refusal("it is an input", "gyre pairs --colmap-db gyre.db");
    refusal("not marked as a file that Gyre wrote", "gyre pairs --colmap-db p/00.jpg");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, the_guides_commands_end_in_a_finished_picture, 0, COUNT_OF(MOSAICS));
    tcase_add_test(tests, a_ring_closes_and_is_level);
    tcase_add_test(tests, a_wall_shot_at_angles_is_a_mosaic);
    tcase_add_test(tests, a_zoomed_frame_has_its_own_lens_and_a_stated_one_is_used);
    tcase_add_test(tests, what_hugin_cannot_read_is_converted);
    tcase_add_test(tests, a_walk_gets_a_warning_and_earlier_projects_are_named);
    tcase_add_test(tests, colmaps_lists_leave_out_what_would_stop_its_importer);
    tcase_add_test(tests, the_reconstruction_preset_gives_a_stereo_pair_many_true_matches);
    tcase_add_test(tests, colmaps_database_has_shared_cameras_and_stored_pixels);
}
