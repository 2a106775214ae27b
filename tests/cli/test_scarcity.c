/* Too little memory. */
#include "tests/support/driver.h"

#include <stdlib.h>

#define WITH_ALLOCATOR "LD_PRELOAD=" BUILD "tests/cli/libfailing-allocator.so "

static const char *const COMMANDS[] = {"index p",
                                       "query p/a.jpg --html out",
                                       "duplicates p --html out",
                                       "duplicates --against p",
                                       "pairs p --hugin h --colmap c",
                                       "merge other.db",
                                       "remove first",
                                       "check --rebuild",
                                       "match p/a.jpg p/b.jpg",
                                       "transport t t --plan --plot out"};

/* Setting up and finishing do things that happen only once, so there every allocation has its turn. */
enum { FIRST_ONES = 24, LAST_ONES = 4 };

/* GYRE_TRIALS asks for more. */
START_TEST(a_failed_allocation_ends_in_an_error_and_an_intact_index) {
    shell("mkdir p first; (cd p; " COPY_DRAWINGS "); convert p/a.jpg -flop first/e.jpg; echo '1 2 3' > t\n"
          "gyre index --db start.db first; gyre index --db other.db p");
    const char *counted = shell("cp start.db gyre.db; " WITH_ALLOCATOR "gyre %s -j1", COMMANDS[_i]).err;
    long total = strtol(strstr(counted, "allocations: ") + strlen("allocations: "), NULL, 10);
    const char *wanted = getenv("GYRE_TRIALS");
    long trials = wanted != NULL ? strtol(wanted, NULL, 10) : 20;
    int failures = 0;
    for (long place = 1; place <= total; place++) {
        bool is_early = place <= FIRST_ONES && strncmp(COMMANDS[_i], "match", 5) == 0;
        if (!is_early && place <= total - LAST_ONES && (place + _i) % (total / trials + 1) != 0) {
            continue;
        }
        Result result =
            attempt("rm -rf gyre.db* out; cp start.db gyre.db; FAIL_AT=%ld " WITH_ALLOCATOR "gyre %s -j1",
                    place, COMMANDS[_i]);
        /* OpenMP's runtime ends the process itself, with a message. */
        bool is_runtime = result.status == 1 && strstr(result.err, "libgomp: Out of memory") != NULL;
        ck_assert_msg(
            result.status == 0 || is_runtime || (result.status == 2 && strstr(result.err, "gyre: ") != NULL),
            "allocation %ld of `gyre %s`: exit %d, %.500s", place, COMMANDS[_i], result.status, result.err);
        failures += result.status != 0;
        shell("gyre check -j1 && test %d = 0 -o ! -e out", result.status);
    }
    ck_assert_int_gt(failures, 0);
}

START_TEST(a_server_short_of_memory_answers_in_full_or_not_at_all) {
    Result result = shell("gyre index -q --preset fast $P/home.jpg\n"
                          "ask() { exec 3< <(FAIL_AT=$1 " WITH_ALLOCATOR
                          "exec gyre serve -q -j1 --port 0 2>said); read -r URL <&3\n"
                          "  curl -sf --noproxy '*' -o got ${URL}openapi.json &&"
                          " { cmp got " SOURCE
                          "cli/serve/web/openapi.json >&2 && echo whole || echo garbled; } || echo refused\n"
                          "  kill $! && wait $!; }\n"
                          "ask 0; total=$(sed -n 's/allocations: //p' said); for at in $(seq $((total - 50)) "
                          "$total); do ask $at; done; true");
    assert_contains(result.out, "whole");
    assert_contains(result.out, "refused");
    assert_lacks(result.out, "garbled");
}

START_TEST(a_small_file_that_declares_a_huge_image_is_refused_at_once) {
    /* Each header gets a width and a height of 20,000, or of 60,000. */
    shell("convert -size 16x16 xc:red -interlace plane a.jpg; convert a.jpg a.bmp; convert a.jpg a.gif\n"
          "put() { printf \"$3\" | dd of=$1 bs=1 seek=$2 conv=notrunc status=none; }\n"
          "at=$(($(LC_ALL=C grep -obUaP '\\xff\\xc2' a.jpg | head -1 | cut -d: -f1) + 5)); cp a.jpg b.jpg\n"
          "put a.jpg $at '\\x4e\\x20\\x4e\\x20'; put b.jpg $at '\\xea\\x60\\xea\\x60'; put a.bmp 18 "
          "'\\x20\\x4e\\0\\0\\x20\\x4e\\0\\0'\n"
          "printf 'P5 20000 20000 255\\nabc' > a.pgm");
    static const char *const cases[][2] = {{"a.jpg", "too many for its size"},
                                           {"b.jpg", "over the limit of 500 megapixels"},
                                           {"a.bmp", "over the limit of 128 megapixels"},
                                           {"a.pgm", "too many for its size"}};
    for (size_t i = 0; i < 4; i++) {
        refusal(cases[i][1], "ulimit -v 700000 -t 3; gyre extract -j1 %s", cases[i][0]);
    }
}

START_TEST(an_image_that_does_not_fit_in_memory_is_not_called_damaged) {
    shell("vips black 'big.png[interlace,compression=1]' 8000 8000 --bands 3");
    assert_lacks(refusal("needs more memory than is free", "ulimit -d 150000; gyre extract -j1 big.png").err,
                 "damaged");
}

START_TEST(huge_and_odd_shapes_index_in_bounded_memory) {
    shell("mkdir p; vips replicate $P/home.jpg p/huge.jpg 20 26; vips crop p/huge.jpg p/huge.png 0 0 10000 "
          "3000\n"
          "vips replicate $P/home.jpg wide.v 59 1; vips crop wide.v p/strip.jpg 0 0 30000 200; vips rot "
          "p/strip.jpg p/tall.png d90\n"
          "vips black p/dot.png 1 1; vips black p/dot.jpg 1 1; vips black p/flat.jpg 640 480; vips black "
          "p/line.png 60000 1");
    json_t *changes = item(records("ulimit -d 450000; gyre index -j1 --strict --format json p"), 0);
    ck_assert_int_eq(whole(changes, "added"), 8);
    shell("gyre check && gyre query p/dot.jpg p/line.png p/strip.jpg && gyre duplicates && gyre pairs");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, a_failed_allocation_ends_in_an_error_and_an_intact_index, 0,
                        sizeof COMMANDS / sizeof *COMMANDS);
    tcase_add_test(tests, a_server_short_of_memory_answers_in_full_or_not_at_all);
    tcase_add_test(tests, a_small_file_that_declares_a_huge_image_is_refused_at_once);
    tcase_add_test(tests, an_image_that_does_not_fit_in_memory_is_not_called_damaged);
    tcase_add_test(tests, huge_and_odd_shapes_index_in_bounded_memory);
}
