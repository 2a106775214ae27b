#include "tests/support/driver.h"

#include <math.h>
#include <stdlib.h>

static void save(const char *path, const char *content) {
    write_file(path, content, strlen(content));
}

/* Against all mass at 0, the linear cost is the mean distance from there. */
#define FROM_ZERO "echo '0 1' > zero; gyre transport --period 360 --power 1 --format json "

START_TEST(files_as_people_save_them_give_the_same_answer) {
    static const char *const files[] = {
        "10.5,1\n300,3\n",
        "Wind at the harbour, 2024\n\ndirection,hours\n10.5,1\n\n300,3",
        "Survey 2024\n10.5 1\n  300\t3  \n",
        "# comment\r\n10.5, 1 # first\r\n300, 3,,\r\n,,\r\n",
        "\xef\xbb\xbfRichtung;Anzahl\r10,5;0,25\r300;0,75\r",
        "sep=;\n\"10,5\";\"1\"\n\"300\";\"3\"\n",
        "\"10,5\",\"1\"\n\"300\",\"3\"\n",
        "10,5 1\n\u221260 3\n",
        "10.5\xc2\xb0\t25%\n300\xc2\xb0\t75%\n",
        "10.5,\"1,000.0\"\n300,\"3,000.0\"\n",
        ",angle,count\n0,10.5,1\n1,300,3\n",
        "count,angle\n1e0,10:30\n+3,660\n",
    };
    save("a.csv", files[_i]);
    double expected = (10.5 + 3 * 60) / 4;
    ck_assert_double_eq_tol(number(item(records(FROM_ZERO "a.csv zero"), 0), "cost"), expected, 1e-12);
    if (_i < 4) {
        ck_assert_double_eq_tol(
            number(item(records(FROM_ZERO "- zero < <(iconv -f UTF-8 -t UTF-16 a.csv)"), 0), "cost"),
            expected, 1e-12);
    }
}

START_TEST(a_bad_or_ambiguous_file_is_named_with_its_line) {
    static const char *const cases[][2] = {
        {"1\n-2\n", "'a.csv', line 2: the mass '-2' is negative"},
        {"mass\n1\n\nnan\n", "line 4: the mass 'nan' is not a number"},
        {"NaN\n1\n2\n", "line 1: the mass 'NaN' is not a number"},
        {"0.1,x\n0.2,1\n", "line 1: the mass 'x' is not a number"},
        {"0.1,1\n0.2,#N/A\n", "line 2: the mass '#N/A' is not a number"},
        {"0.1,1\n0.2\n", "line 2: it has 1 number, and should have 2"},
        {",1\n0.2,1\n", "line 2: it has a first column"},
        {"at,mass\n,1\n0.2,1\n", "line 2: the position '' is not a number"},
        {"at,mass\n0.1,\n0.2,\n", "line 2: it has 1 number"},
        {"0.1,1\nMean,1\n", "line 2: the position 'Mean' is not a number"},
        {"title\n0\n0\n", "line 2 and on: the masses are all zero"},
        {"0,25\n0,5\n0,25\n", "line 1: '0,25' is ambiguous"},
        {"0;1,234\n90;5\n", "line 1: '1,234' is ambiguous"},
        {"0.5;1\n0,7;2\n", "line 2: '0,7' is ambiguous"},
        {"1,2,3\n4,5,6\n", "add --matrix"},
        {"\n# nothing\n", "'a.csv' is empty"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        save("a.csv", cases[i][0]);
        refusal(cases[i][1], FROM_ZERO "a.csv zero");
    }
    save("a.csv", "0,25\n0,75\n");
    ck_assert_double_eq(number(item(records(FROM_ZERO "--decimal comma a.csv zero"), 0), "cost"), 135);
    refusal("it is not text", "gyre transport $P/home.jpg zero");
    refusal("over the limit of 256 MiB", "truncate -s 1G huge; gyre transport huge zero");
    refusal("--power cannot be '0.5'", "gyre transport --power 0.5 zero zero");
}

START_TEST(the_plan_goes_past_midnight) {
    save("a", "23:00,1\n12:00,1\n");
    save("b", "1,2\n11,2\n");
    json_t *result = item(records("gyre transport --period 24 --plan --plot '<a>.svg' --format json a b"), 0);
    ck_assert(number(result, "cost") == 2.5 && number(result, "distance") == sqrt(2.5) &&
              number(result, "shift") == 0.5);
    ck_assert(truth(result, "exact"));
    json_t *move = item(field(result, "plan"), 1);
    ck_assert(number(move, "from") == 23 && number(move, "to") == 1 && number(move, "mass") == 0.5 &&
              number(move, "displacement") == 2);
    assert_contains(shell("vips copy '<a>.svg' plot.png && cat '<a>.svg'").out,
                    "least cost 2.5 at shift 0.5");
    assert_contains(shell("echo 11 2 > c; gyre transport c c").err, "add --period 360 or --period 24");
    refusal("it is an input", "gyre transport a a --plot a");
}

START_TEST(a_table_gives_its_distance_matrix) {
    save("t.csv", "station,N,E,S,W\n\"Kew, London\",1,0,0,0\n=east,0,2,0,0\nsouth,0,0,0.5,0\n");
    ck_assert_str_eq(
        shell("gyre transport --matrix --period 360 --format csv t.csv").out,
        ",\"Kew, London\",'=east,south\n\"Kew, London\",0,90,180\n'=east,90,0,90\nsouth,180,90,0\n");
    save("n.csv", "\"two\nlines\",1,0\nb,0,1\n");
    ck_assert_str_eq(text(item(records("gyre transport --matrix --format json n.csv"), 0), "name"),
                     "two\nlines");
    ck_assert_str_eq(shell("echo 0 0 0 1 | gyre transport --matrix --period 360 --format json - t.csv").out,
                     "{\"name\":\"1\",\"distances\":[90,180,90]}\n");
}

static const char *pixel(const char *file, int x, int y) {
    return shell("vips getpoint %s %d %d", file, x, y).out;
}

START_TEST(recolouring_moves_hues_and_keeps_the_rest) {
    shell("convert -size 40x40 xc:'rgba(200,50,50,0.6)' xc:'rgb(90,90,90)' +append png32:a.png\n"
          "convert -size 9x9 xc:lime xc:gray +append b.png; gyre recolor a.png b.png -o c.png\n"
          "gyre recolor a.png b.png --amount 0.5 -o half.png");
    ck_assert_str_eq(pixel("c.png", 39, 5), "50 200 50 153 \n");
    ck_assert_str_eq(pixel("c.png", 40, 5), "90 90 90 255 \n");
    ck_assert_str_eq(pixel("half.png", 5, 5), "200 200 50 153 \n");
    refusal("it is an input", "ln -s b.png link.png; gyre recolor a.png b.png -o link.png");
    refusal("is all grey", "gyre recolor a.png $P/box.png -o d.png");
}

START_TEST(a_photo_keeps_its_saturation_and_lightness_exactly) {
    shell("vips copy $P/home.jpg a.png; gyre recolor a.png $P/fruits.jpg -o b.png; gyre recolor a.png "
          "$P/fruits.jpg --amount 0 -o c.png");
    const char *changes =
        shell("for m in max min; do for f in a b; do convert $f.png -separate -evaluate-sequence $m "
              "$f$m.pgm; done\n"
              "cmp a$m.pgm b$m.pgm || exit 1; done; compare -metric AE a.png c.png null: 2>&1")
            .out;
    ck_assert_str_eq(changes, "0");
    ck_assert_int_eq(attempt("compare -metric AE -fuzz 20%% a.png b.png null:").status, 1);
}

START_TEST(a_noisy_sky_gets_no_speckle) {
    shell("convert -seed 1 -size 300x200 gradient:'rgb(90,140,220)-rgb(120,160,215)' -attenuate 0.1 +noise "
          "gaussian sky.png\n"
          "convert -size 60x60 gradient:red-yellow gradient:lime-cyan +append palette.png; gyre recolor "
          "sky.png palette.png -o out.png");
    double roughness[2];
    for (int i = 0; i < 2; i++) {
        roughness[i] = strtod(shell("convert %s \\( +clone -roll +1+0 \\) -compose difference -composite "
                                    "-format '%%[fx:mean]' info:",
                                    i == 0 ? "sky.png" : "out.png")
                                  .out,
                              NULL);
    }
    ck_assert_double_gt(roughness[0], 0.003);
    ck_assert_double_lt(roughness[1], 1.3 * roughness[0]);
}

/* The share of the coloured pixels whose hue is more than 15 degrees from both of these. */
static double share_of_other_hues(const char *path, int first, int second) {
    const char *text = shell("convert %s -sample 60x60! -depth 8 rgb:- | od -An -v -tu1", path).out;
    double coloured = 0;
    double others = 0;
    for (int i = 0; i < 60 * 60; i++) {
        double rgb[3];
        for (int band = 0; band < 3; band++) {
            char *end = NULL;
            rgb[band] = strtod(text, &end);
            text = end;
        }
        double across = 2 * rgb[0] - rgb[1] - rgb[2];
        double up = sqrt(3) * (rgb[1] - rgb[2]);
        double hue = atan2(up, across) * 180 / M_PI;
        bool is_coloured = hypot(across, up) > 30;
        coloured += is_coloured;
        others +=
            is_coloured && fabs(remainder(hue - first, 360)) > 15 && fabs(remainder(hue - second, 360)) > 15;
    }
    ck_assert_double_gt(coloured, 500);
    return others / coloured;
}

START_TEST(recolouring_invents_no_hues_and_no_blotches) {
    shell(
        "convert -size 9x9 xc:red xc:blue +append two.png; convert -size 9x9 xc:'rgb(255,128,0)' orange.png\n"
        "convert -seed 1 -size 90x90 xc:'rgb(200,40,40)' -attenuate 0.2 +noise gaussian red.png\n"
        "convert -size 90x90 gradient:'rgb(60,170,220)-rgb(60,110,220)' sky.png\n"
        "gyre recolor red.png two.png -o a.png; gyre recolor sky.png orange.png -o b.png\n"
        "gyre recolor $P/fruits.jpg two.png -o c.png");
    /* One hue or the other, but not patches of both. */
    ck_assert_double_eq(fmin(share_of_other_hues("a.png", 0, 0), share_of_other_hues("a.png", 240, 240)), 0);
    /* This sky lies opposite to orange, so its two halves go opposite ways round. */
    ck_assert_double_eq(share_of_other_hues("b.png", 30, 30), 0);
    ck_assert_double_lt(share_of_other_hues("c.png", 0, 240), 0.02);
    ck_assert_double_gt(share_of_other_hues("c.png", 0, 0), 0.25);
    ck_assert_double_gt(share_of_other_hues("c.png", 240, 240), 0.25);
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, files_as_people_save_them_give_the_same_answer, 0, 12);
    tcase_add_test(tests, a_bad_or_ambiguous_file_is_named_with_its_line);
    tcase_add_test(tests, the_plan_goes_past_midnight);
    tcase_add_test(tests, a_table_gives_its_distance_matrix);
    tcase_add_test(tests, recolouring_moves_hues_and_keeps_the_rest);
    tcase_add_test(tests, a_photo_keeps_its_saturation_and_lightness_exactly);
    tcase_add_test(tests, a_noisy_sky_gets_no_speckle);
    tcase_add_test(tests, recolouring_invents_no_hues_and_no_blotches);
}
