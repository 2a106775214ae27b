/* The accuracy gate: search, copies and pairs on seeded edits of the sample photos, whose answers are known
 * from how they were made. The edits are hard enough for some to be missed, and each floor lies a little
 * under today's figure, so that a loss of quality shows. Raise a floor when its figure rises. */
#include "base/memory.h"
#include "base/random.h"
#include "tests/support/driver.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const SOURCES[] = {
    "aero1.jpg",        "aloeL.jpg",        "baboon.jpg",      "basketball1.png", "board.jpg",
    "box_in_scene.png", "building.jpg",     "butterfly.jpg",   "chicky_512.png",  "ela_original.jpg",
    "fruits.jpg",       "graf1.png",        "home.jpg",        "leuvenA.jpg",     "messi5.jpg",
    "rubberwhale1.png", "squirrel_cls.jpg", "starry_night.jpg"};
enum { SOURCE_COUNT = COUNT_OF(SOURCES) };

static double between(Random *random, double low, double high) {
    return low + (high - low) * random_unit(random);
}

/* Files are named for their source first, as in "12-small.jpg". */
static int source_of(const json_t *record, const char *key) {
    return (int)strtol(file_name(record, key), NULL, 10);
}

static void expect_at_least(const char *figure, double value, double least) {
    printf("%s: %.3f\n", figure, value);
    ck_assert_msg(value >= least, "%s has fallen to %.3f, under its floor of %.3f", figure, value, least);
}

static void make_originals(int count, int width) {
    shell("mkdir p");
    for (int i = 0; i < count; i++) {
        shell("convert $P/%s -resize '%dx%d!' -strip -quality 92 p/%d-original.jpg", SOURCES[i], width,
              width * 3 / 4, i);
    }
}

/* A small, turned, slanted, dim and noisy part of the picture. */
static void make_query(Random *random, int source, int number) {
    double slant = between(random, 20, 70);
    shell(
        "convert p/%d-original.jpg -virtual-pixel gray -distort SRT '%.0f,%.0f 1 %.0f 100,75' -crop "
        "200x150+0+0 "
        "+repage -distort Perspective '0,0 %.0f,0 200,0 200,%.0f 200,150 200,130 0,150 0,150' -resize %.0f%% "
        "-gamma %.2f -modulate 100,40 -seed %d -attenuate 0.6 +noise Gaussian -quality 50 q/%d-%d.jpg",
        source, between(random, 150, 330), between(random, 120, 240), between(random, 0, 360), slant,
        slant / 2, between(random, 35, 80), between(random, 0.5, 1.6), number, source, number);
}

START_TEST(search_finds_the_source_of_a_hard_query) {
    enum { QUERIES_EACH = 3 };
    Random random = {1};
    make_originals(SOURCE_COUNT, 480);
    shell("mkdir q; gyre index p");
    for (int i = 0; i < QUERIES_EACH * SOURCE_COUNT; i++) {
        make_query(&random, i % SOURCE_COUNT, i);
    }
    json_t *hits = records("gyre query --format json --top %d q/*", SOURCE_COUNT);
    double reciprocal_ranks = 0;
    double verified = 0;
    for (size_t i = 0; i < json_array_size(hits); i++) {
        json_t *hit = item(hits, i);
        bool is_right = source_of(hit, "query") == source_of(hit, "image");
        ck_assert_msg(is_right || !truth(hit, "verified"), "%s is verified in %s", text(hit, "query"),
                      text(hit, "image"));
        reciprocal_ranks += is_right / number(hit, "rank");
        verified += truth(hit, "verified");
    }
    expect_at_least("search: mAP", reciprocal_ranks / (QUERIES_EACH * SOURCE_COUNT), 0.94);
    expect_at_least("search: share verified", verified / (QUERIES_EACH * SOURCE_COUNT), 0.81);
}

static const struct {
    const char *name, *options;
    bool loses_nothing;
} EDITS[] = {{"small", "-resize 30% -quality 85", true},
             {"coarse", "-quality 10", true},
             {"part", "-crop 200x150+%d+%d +repage -quality 85", true},
             {"mirror", "-flop -resize 70% -quality 70", true},
             {"turned", "-background black -virtual-pixel black -distort SRT 25", false},
             {"dark", "-evaluate multiply 0.4", false},
             {"framed", "-bordercolor black -border 20x50", false},
             {"spot", "-region 7x7+%d+%d -evaluate AddModulus 50% +region -quality 85", false}};

static void make_copy(Random *random, int source, size_t edit) {
    char options[256];
    const char *place = strstr(EDITS[edit].options, "+%d+%d");
    int x = (int)between(random, 10, 190);
    int y = (int)between(random, 10, 140);
    snprintf(options, sizeof options, "%s", EDITS[edit].options);
    if (place != NULL) {
        size_t start = (size_t)(place - EDITS[edit].options);
        snprintf(options + start, sizeof options - start, "+%d+%d%s", x, y, place + strlen("+%d+%d"));
    }
    shell("convert p/%d-original.jpg %s p/%d-%s.jpg", source, options, source, EDITS[edit].name);
}

static bool loses_nothing(const json_t *member) {
    for (size_t edit = 0; edit < COUNT_OF(EDITS); edit++) {
        if (strstr(file_name(member, "path"), EDITS[edit].name) != NULL) {
            return EDITS[edit].loses_nothing;
        }
    }
    return false;
}

START_TEST(copies_are_grouped_and_only_plain_ones_are_surplus) {
    enum { COUNT = 12, PLAIN_EDITS = 4 };
    Random random = {2};
    make_originals(COUNT, 400);
    for (size_t i = 0; i < COUNT * COUNT_OF(EDITS); i++) {
        make_copy(&random, (int)(i % COUNT), i / COUNT);
    }
    json_t *groups = records("gyre duplicates --format json p");
    double grouped = 0;
    size_t copies = COUNT * COUNT_OF(EDITS);
    double surplus = 0;
    for (size_t i = 0; i < json_array_size(groups); i++) {
        json_t *members = field(item(groups, i), "images");
        bool has_original = false;
        for (size_t k = 0; k < json_array_size(members); k++) {
            json_t *member = item(members, k);
            ck_assert_int_eq(source_of(member, "path"), source_of(item(members, 0), "path"));
            ck_assert_msg(loses_nothing(member) || !truth(member, "surplus"), "%s is surplus",
                          text(member, "path"));
            has_original |= strstr(file_name(member, "path"), "original") != NULL;
            surplus += truth(member, "surplus");
        }
        grouped += has_original ? (double)json_array_size(members) - 1 : 0;
    }
    expect_at_least("copies: recall", grouped / (double)copies, 0.92);
    expect_at_least("copies: share of the plain ones that are surplus", surplus / (COUNT * PLAIN_EDITS),
                    0.93);
}

START_TEST(pairs_are_the_frames_that_overlap) {
    enum { COUNT = 12, FRAMES = 4 };
    Random random = {3};
    make_originals(COUNT, 800);
    shell("mkdir frames");
    /* Two rows of two, each of which overlaps its neighbours by a quarter. */
    for (int i = 0; i < COUNT * FRAMES; i++) {
        shell("convert p/%d-original.jpg -distort SRT '%d,%d %.2f %.1f 200,150' -crop 400x300+0+0 +repage "
              "-gamma %.2f "
              "-seed %d -attenuate 0.4 +noise Gaussian -quality 70 frames/%d-%d.jpg",
              i / FRAMES, 250 + 300 * (i % 2), 188 + 224 * (i / 2 % 2), between(&random, 0.95, 1.1),
              between(&random, -6, 6), between(&random, 0.7, 1.3), i, i / FRAMES, i % FRAMES);
    }
    json_t *pairs = records("gyre pairs --format json frames");
    double found = 0;
    for (size_t i = 0; i < json_array_size(pairs); i++) {
        json_t *pair = item(pairs, i);
        ck_assert_int_eq(source_of(pair, "a"), source_of(pair, "b"));
        int differing = strchr(file_name(pair, "a"), '-')[1] ^ strchr(file_name(pair, "b"), '-')[1];
        found += differing != 3;
    }
    expect_at_least("pairs: recall", found / (COUNT * FRAMES), 0.83);
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, search_finds_the_source_of_a_hard_query);
    tcase_add_test(tests, copies_are_grouped_and_only_plain_ones_are_surplus);
    tcase_add_test(tests, pairs_are_the_frames_that_overlap);
}
