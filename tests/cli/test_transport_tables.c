/* Circular data as people have it, and what the command does with it. */
#include "tests/support/driver.h"

#include <math.h>

/* Bars part the lines. */
static void save(const char *path, const char *lines) {
    char content[400];
    size_t length = strlen(lines);
    ck_assert_uint_lt(length, sizeof content);
    for (size_t i = 0; i < length; i++) {
        content[i] = lines[i] == '|' ? '\n' : lines[i];
    }
    write_file(path, content, length);
}

typedef struct {
    const char *flags, *first, *second; /* `second` is NULL for one file */
    double distance;                    /* of a matrix, from its first row to its second */
    const char *remark;
} Reading;

#define DEGREES "--period 360 "
#define MATRIX "--period 360 --matrix"

static const Reading READINGS[] = {
    {DEGREES, "direction|10°|20°|30°", "direction|190°|200°|210°", 500.0 / 3, "3 samples, as degrees"},
    {DEGREES, "time|00:40|01:20|02:00", "time|12:40|13:20|14:00", 500.0 / 3, "3 samples, as times of day"},
    {DEGREES "--samples", "10|20|30", "100|110|120", 90, "3 samples"},
    {DEGREES "--samples", "10,20,30", "100 110 120", 90, "3 samples"},
    {DEGREES, "1|0|0", "0|1|0", 120, "3 bins of 120 degrees, period 360; if the numbers are angles"},
    {DEGREES, "angle|1|0|0", "0|1|0", 120, "warning: 'a': the numbers under 'angle' were read as masses"},
    {MATRIX, ",0,10,20,180|A,1,0,0,0|B,0,1,0,0", NULL, 10, "2 histograms of 4 positions"},
    {MATRIX, "station,0,10,20,180|A,1,0,0,0|B,0,1,0,0", NULL, 10, "from the header"},
    {MATRIX, "plot,0,90,180,270,Total|A,1,0,0,0,1|B,0,1,0,0,1", NULL, 90, "from the header"},
    {MATRIX " --header yes", "plot,0,10,20,180|A,1,0,0,0|B,0,1,0,0", NULL, 10, "from the header"},
    {MATRIX, "plot,0,10,20,180|A,0,1,2,18", NULL, 0, "--header yes or --header no"},
    {MATRIX, ",0,1,2,3|A,1,0,0,0|B,0,1,0,0", NULL, 90, "4 bins of 90 degrees"},
    {MATRIX, "N E S W|A 1 0 0 0|B 0 1 0 0", NULL, 90, "from the header"},
    {MATRIX, "site,0-30,30-180,180-360|A,1,0,0|B,0,1,0", NULL, 90, "3 ranges"},
    {MATRIX, "station,N,E,S,W,Total|A,1,0,0,0,1|B,0,0,1,0,1|Total,1,0,1,0,2", NULL, 180,
     "left out 1 total row (line 4)"},
    {MATRIX, "station,N,E,S,W,Calm|A,1,0,0,0,1|B,0,0,1,0,1", NULL, 180, "left out the column 'Calm'"},
    {MATRIX, "bird,N,E,S,W|101,1,0,0,0|102,0,0,1,0", NULL, 180, "4 bins of 90 degrees"},
    {MATRIX, "name,N,E,S,W|#1,1,1,0,0|Site #2,1,0,0,0|\"#3\",0,1,0,0", NULL, 90,
     "warning: 'a': passed over 1 comment (line 2)"},
    {MATRIX, "station,dir,count|A,0,1|B,90,2|A,180,0", NULL, 90, "groups from 'station'"},
    {MATRIX, "deg,jan,jul|0,1,0|90,0,4|180,0,0", NULL, 90, "positions from 'deg'"},
    {DEGREES, "N,E,S,W|1,0,0,0", "E,S,W,N|1,0,0,0", 90, "as compass points"},
    {DEGREES, "Apr,Aug,Dec|1,0,0", "Jan,Feb,Mar|1,0,0", 90, "as months"},
    {DEGREES, "deg,jan,jul|0,1,2|90,3,4|180,1,1", NULL, 90 * (3.0 / 35 + 2.0 / 35), "from 'jan' to 'jul'"},
    {DEGREES, "10%,90°|90%,180°", "90°,10%|180°,90%", 0, "positions from column 2"},
    {"--period 1440", "07:00,1", "19:00,1", 720, "period 1440"},
    {DEGREES, "-9999,1", "81,1", 0, "warning: 'a': 1 of its positions, such as -9999"},
    {DEGREES, "1.5,1", "3.5,1", 2, "if they are radians, use --period 2pi"},
    {"", "N,5|NNE,3|NE,1", "north,1", (3 * 22.5 + 45) / 9, "period 360"},
    {"", "January 2024|month,N|Jan,5|Total,5", "Sept,1", 4, "period 12"},
    {"", "Sun,1", "Tuesday,1", 2, "period 7"},
    {"", "7:00 AM|12:30 am", "7 PM|12:30 PM", 5.5, "2 samples"},
    {"", "2024-03-01T07:00:00Z|2024-03-02 07:00", "09:30:00", 2.5, "times of day"},
    {"", "2023-12-31", "2 Jan 2023", 2, "period 365"},
    {"--period week", "2024-03-04 12:00", "Wed", 1.5, "times of the week"},
    {"--dates mdy", "01/02/2023", "2023-01-05", 3, "times of the year"},
    {"", "01/02/2023|01/13/2023", "2023-01-01", 6.5, "2 samples"},
    {DEGREES, "0-90,1|90-180,0", "\"[350, 10)\",1", 45, "2 ranges"},
    {"", "10 deg,1", "12°30'36\",1", 2.51, "as degrees"},
    {"--period 2pi", "pi/2,1", "180°,1", M_PI / 2, "as radians"},
    {"--period axial", "10°|190°", "S", 10, "period 180"},
    {DEGREES, "0,1|90,NA|NA,4", "30,1", 30, "warning: 'a': skipped 2 missing values"},
    {DEGREES "--samples", "angle|NA|10|\"\"|NaN|30", "20", 10, "skipped 3 missing values"},
    {DEGREES "--samples", "angle,weight|10,3|50,1", "0", 20, "weights from 'weight'"},
    {DEGREES "--samples --group sky",
     "Release 7|id;sky;weight;heading|1;clear;400;10,5|2;dull;380;|3;dull;390;40,5", NULL, 30,
     "skipped 1 missing value (line 4)"},
    {DEGREES "--samples --column 3 --group 1", "x,5,350|y,6,20", NULL, 30, "2 groups with 2 samples"},
    {"", "station,dir,count|A,N,2|B,E,1|A,Calm,7", NULL, 90, "left out 1 calm row"},
    {MATRIX, "ring,a,b,c|101,0,0,0|102,0,0,0", NULL, 0, "--names yes or --names no"},
    {MATRIX " --names yes", "ring,a,b,c,d|101,1,0,0,0|102,0,0,1,0", NULL, 180, "4 bins"},
    {MATRIX, "A,1,0,0,1|B,1,0,0,1", NULL, 0, "its last column is the sum of the others"},
    {MATRIX, "A,1,0,0|B,1,0,0|C,0,2,1|Gesamt,2,2,1", NULL, 0, "its last row is the sum of the others"},
    {MATRIX, "site,year,N,E,S,W,Mean|A,2020,1,0,0,0,9|B,2021,0,0,1,0,9", NULL, 180,
     "left out the column 'Mean'"},
    {MATRIX, "site,N,NO,O,SO,S,SW,W,NW|A,1,0,0,0,0,0,0,0|B,0,1,0,0,0,0,0,0", NULL, 45, "8 bins"},
    {MATRIX, "site,N,W,E,S|,%,%,%,%|A,100,0,0,0|B,0,0,100,0", NULL, 90, "from the header"},
    {MATRIX, "site,N,W,E,S|,h,h,h,h|A,1,0,0,0|B,0,0,1,0", NULL, 90, "from the header"},
    {MATRIX, "deg,jan,jul,Notes|0,1,0,checked|90,0,4,|180,0,0,a, b", NULL, 90, "left out the column 'Notes'"},
    {MATRIX, "site,dir,count|Oak,0,1|OAK,90,2", NULL, 90, "'Oak' and 'OAK' were read as two groups"},
    {DEGREES, "dir,count|[deg],-|E,1|W,0", "N", 90, "as compass points"},
    {DEGREES, "count||1||0|0|", "0|1|0", 120, "passed over 1 blank line (line 4) between masses"},
    {DEGREES, "count|about 5|1|0", "0|1", 180, "'about 5' on line 2 was read as a heading"},
    {DEGREES "--samples", "angle (rad)|3.141592653589793", "90", 90, "as radians"},
    {"--samples", "angle_deg|350|.", "20", 30, "period 360"},
    {DEGREES "--arcs", "0-360,1", "1|1|1", 0, "1 range"},
    {DEGREES "--arcs", "1|0|0|0", "0°", 22.5, "4 bins"},
};

START_TEST(a_table_is_read_as_it_was_meant_and_the_reading_is_told) {
    const Reading *reading = &READINGS[_i];
    save("a", reading->first);
    save("b", reading->second != NULL ? reading->second : "");
    Result result = shell("gyre transport --power 1 --format json %s a %s", reading->flags,
                          reading->second != NULL ? "b" : "");
    json_t *first = item(parse_lines(result.out), 0);
    json_t *row = json_object_get(first, "distances");
    ck_assert_double_eq_tol(row != NULL ? json_number_value(item(row, 1)) : number(first, "distance"),
                            reading->distance, 1e-9);
    assert_contains(result.err, reading->remark);
}

START_TEST(what_cannot_be_read_one_way_is_refused_with_the_way_out) {
    static const char *const cases[][3] = {
        {"", "count|1|\"\"|0|1", "line 3: the mass is missing"},
        {"", "<5|0|1", "line 1: the mass '<5' is not a number"},
        {"", "N,5|NNX,3|NE,1", "line 2: the position 'NNX'"},
        {"", "N,5|Jan,3", "line 2: 'Jan' does not go with the compass points"},
        {"", "01/02/2024|03/04/2024", "--dates dmy or --dates mdy"},
        {"", "bird,heading|A,10|B,20", "add --samples"},
        {"--matrix", "deg,jan,jul|0,1,about 2|90,3,4", "line 2: the mass 'about 2'"},
        {"--samples", "angle|10,5|20,5", "--decimal comma"},
        {"--samples", "x,y|10,20|30,40", "choose it with --column"},
        {"--samples --column z", "x,y|10,20", "no column 'z'"},
        {"--samples", "angle|10|east-ish|20", "line 3: the position 'east-ish'"},
        {"--samples", "angle|NA|NA", "'a'"},
        {"--test", "N,25%|S,75%", "give whole counts"},
        {"--arcs --plan", "1|2", "--arcs does not go with --plan"},
        {"--seed 1", "1|2", "--seed is for --test"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        save("a", cases[i][1]);
        refusal(cases[i][2], "gyre transport --period 360 %s a a", cases[i][0]);
    }
    refusal("give its length with --period", "echo N > a; echo Jan > b; gyre transport a b");
}

START_TEST(the_tests_give_the_p_values_of_counting) {
    save("a", "dir,x,y|N,8,3|S,2,7");
    json_t *result = item(records("gyre transport --test --draws 50000 --format json a"), 0);
    /* Fisher's exact test. */
    ck_assert_double_eq_tol(number(result, "p_value"), 0.0698, 0.004);
    ck_assert_int_eq(whole(result, "draws"), 50000);

    /* All three in one of seven bins: 7 of 343 ways. */
    result =
        item(records("printf 'Mon\\nMon\\nMon\\n' | gyre transport --uniform --test --format json -"), 0);
    ck_assert_double_eq_tol(number(result, "p_value"), 1.0 / 49, 0.005);
    /* Rounding to 10 degrees is no sign against uniformity. */
    result = item(records("seq 0 10 359990 | awk '{print $1 %% 360}' | gyre transport --period 360 --samples "
                          "--uniform --test --draws 99 --format json -"),
                  0);
    ck_assert_double_eq(number(result, "p_value"), 1);
    result = item(records("echo 10° | gyre transport --uniform --power 1 --format json -"), 0);
    ck_assert_double_eq_tol(number(result, "distance"), 90, 1e-9);
}

START_TEST(the_command_aligns_averages_and_differentiates) {
    save("a", "350°|20°");
    save("b", "60°|100°");
    json_t *result = item(records("gyre transport --align --plan --plot p.svg --format json a b"), 0);
    ck_assert_double_eq_tol(number(result, "rotation"), 75, 1e-9);
    ck_assert_double_eq_tol(number(result, "distance"), 5, 1e-9);

    shell("gyre transport --barycentre a b > mean; printf '25°\\n60°\\n' > expected");
    ck_assert_double_eq(number(item(records("gyre transport --format json mean expected"), 0), "cost"), 0);

    result = item(records("gyre transport --gradient --format json a b"), 0);
    ck_assert_double_eq_tol(number(result, "by_position"), -70, 1e-9);
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, a_table_is_read_as_it_was_meant_and_the_reading_is_told, 0,
                        sizeof READINGS / sizeof *READINGS);
    tcase_add_test(tests, what_cannot_be_read_one_way_is_refused_with_the_way_out);
    tcase_add_test(tests, the_tests_give_the_p_values_of_counting);
    tcase_add_test(tests, the_command_aligns_averages_and_differentiates);
}
