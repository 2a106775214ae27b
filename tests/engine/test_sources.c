/* Images in memory and under keys, through the public calls. */
#include "tests/support/driver.h"

#include <gyre/gyre.h>

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WIDTH = 324, HEIGHT = 223, MOST_BYTES = 1 << 20, PATIENCE_SECONDS = 60 };

static GyreEngine *new_engine(int threads) {
    GyreEngine *engine;
    ck_assert_int_eq(gyre_engine_new(NULL, threads, &engine, NULL), GYRE_OK);
    return engine;
}

static GyreSource bytes_of(const char *path) {
    static uint8_t bytes[MOST_BYTES];
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    return (GyreSource){.bytes = bytes, .size = size};
}

static bool has_features_of_box(GyreEngine *engine, const GyreSource *source) {
    GyreFeatures *expected = NULL, *found = NULL;
    bool is_same =
        gyre_extract(engine, PHOTOS "box.png", 0, &expected, NULL) == GYRE_OK &&
        gyre_extract_from(engine, source, NULL, &found, NULL) == GYRE_OK && found->count > 100 &&
        found->count == expected->count &&
        memcmp(found->descriptors, expected->descriptors, found->count * GYRE_DESCRIPTOR_SIZE) == 0;
    gyre_features_delete(expected);
    gyre_features_delete(found);
    return is_same;
}

static const struct {
    const char *conversion; /* ImageMagick's */
    GyreChannels channels;
    int bit_depth, stride;
} LAYOUTS[] = {{"-depth 8 gray:", GYRE_GREY, 0, 0},
               {"-depth 8 -extent 331x223 rgb:", GYRE_RGB, 8, 331 * 3},
               {"-depth 8 -flip bgra:", GYRE_BGRA, 8, -WIDTH * 4},
               {"-depth 16 -endian LSB rgba:", GYRE_RGBA, 16, 0}};

START_TEST(pixels_in_any_layout_have_the_features_of_their_file) {
    shell("convert $P/box.png %spixels", LAYOUTS[_i].conversion);
    const uint8_t *pixels = bytes_of("pixels").bytes;
    ptrdiff_t stride = LAYOUTS[_i].stride;
    GyreSource source = {.pixels = stride < 0 ? pixels - stride * (HEIGHT - 1) : pixels,
                         .width = WIDTH,
                         .height = HEIGHT,
                         .stride = stride,
                         .channels = LAYOUTS[_i].channels,
                         .bit_depth = LAYOUTS[_i].bit_depth};
    GyreEngine *engine = new_engine(0);
    ck_assert(has_features_of_box(engine, &source));
    gyre_engine_delete(engine);
}

START_TEST(a_source_that_makes_no_sense_is_refused) {
    static const uint8_t pixels[48];
    const GyreSource sources[] = {
        {0},
        {.path = "a.png", .bytes = pixels, .size = 1},
        {.pixels = pixels, .width = 4, .height = 4},
        {.pixels = pixels, .width = -4, .height = 4, .channels = GYRE_RGB},
        {.pixels = pixels, .width = 4, .height = 4, .channels = GYRE_RGB, .stride = 11},
        {.pixels = pixels, .width = 4, .height = 4, .channels = GYRE_GREY, .bit_depth = 12}};
    GyreEngine *engine = new_engine(0);
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        GyreFeatures *features;
        ck_assert_msg(gyre_extract_from(engine, &sources[i], NULL, &features, NULL) == GYRE_ERROR_ARGUMENT,
                      "source %zu", i);
    }
    gyre_engine_delete(engine);
}

/* A PNG goes through libvips, which has threads of its own. */
START_TEST(a_forked_child_goes_on_with_the_parents_engine) {
    GyreEngine *engine = new_engine(1 + _i);
    GyreSource png = bytes_of(PHOTOS "box.png");
    ck_assert(has_features_of_box(engine, &png));
    pid_t child = fork();
    if (child == 0) {
        signal(SIGALRM, SIG_DFL);
        alarm(PATIENCE_SECONDS);
        _exit(has_features_of_box(engine, &png) ? 0 : 1);
    }
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
    ck_assert(has_features_of_box(engine, &png));
    gyre_engine_delete(engine);
}

#ifndef __SANITIZE_ADDRESS__
START_TEST(a_program_for_the_first_release_runs_on_an_index_with_keys) {
    GyreEngine *engine = new_engine(0);
    GyreIndex *index;
    const GyreEntry entries[] = {{.key = "box", .data = "[1]", .source = bytes_of(PHOTOS "box.png")},
                                 {.key = "street", .view = "left", .source.path = PHOTOS "leuvenA.jpg"},
                                 {.key = "home", .source.path = PHOTOS "home.jpg"}};
    ck_assert_int_eq(gyre_index_open(engine, "gyre.db", GYRE_OPEN_CREATE, &index, NULL), GYRE_OK);
    ck_assert_int_eq(gyre_index_put(index, entries, 3, NULL), GYRE_OK);
    gyre_index_close(index);
    gyre_engine_delete(engine);

    shell("mkdir p; cp $P/{home,leuvenB}.jpg p; release=" SOURCE "tests/fixtures/release-0.1.0\n"
          "cc -I $release $release/client.c -L " BUILD " -Wl,-rpath," BUILD
          " -lgyre -lgyre-transport -o client");
    ck_assert_str_eq(shell("./client gyre.db p $P/box_in_scene.png").out,
                     "added 2\n"
                     "file home.jpg 512x384 ffd8\n"
                     "file leuvenB.jpg 751x563 ffd8\n"
                     "file key:box 324x223 ffd8\n"
                     "file key:home 512x384 ffd8\n"
                     "file key:street#left 751x563 ffd8\n"
                     "hit 1 key:box 1\n"
                     "member home.jpg 0\n"
                     "member key:home 0\n"
                     "pair leuvenB.jpg key:street#left 1\n"
                     "cost 9\n");
}
#endif

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, pixels_in_any_layout_have_the_features_of_their_file, 0,
                        sizeof LAYOUTS / sizeof *LAYOUTS);
    tcase_add_test(tests, a_source_that_makes_no_sense_is_refused);
    tcase_add_loop_test(tests, a_forked_child_goes_on_with_the_parents_engine, 0, 2);
#ifndef __SANITIZE_ADDRESS__
    tcase_add_test(tests, a_program_for_the_first_release_runs_on_an_index_with_keys);
#endif
}
