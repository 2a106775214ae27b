/* Flags, help, presets and terminals. */
#include "tests/support/driver.h"

START_TEST(every_command_has_help_with_examples) {
    Result result =
        shell("for c in $(gyre --help | awk '/^  [a-z]+  / {print $1}'); do\n"
              "gyre $c --help | grep -A1 '^Examples:' | grep -q \"gyre $c\" || exit 1; echo $c; done");
    assert_contains(result.out, "index\nquery\n");
    refusal("Usage: gyre COMMAND", "gyre");
}

START_TEST(mistakes_are_named_with_the_way_out) {
    refusal("did you mean `gyre query`?", "gyre qeury a.jpg");
    refusal("did you mean --threads?", "gyre query --treads 2 a.jpg");
    refusal("did you mean --threads?", "gyre query --thr 2 a.jpg");
    refusal("has no flag '--top'", "gyre info --top=3");
    refusal("put `--` before", "gyre query -x.jpg");
    refusal("--top needs a value", "gyre query a.jpg --top");
    refusal("--db needs a value", "gyre info --db ''");
    refusal("--quiet takes no value", "gyre info --quiet=1");
    refusal("--top cannot be '2.5'", "gyre query --top 2.5 a.jpg");
    refusal("--threads cannot be '0'", "gyre info --threads 0");
    refusal("use text, json or csv", "gyre info --format xml");
    refusal("too few arguments", "gyre match a.jpg");
    refusal("use fast, default, thorough", "gyre info --preset quick");
    refusal("GYRE_CPU", "GYRE_CPU=sse gyre info");
}

static int feature_count(const char *preset) {
    return (int)json_array_size(records("gyre extract --format json --preset %s $P/baboon.jpg", preset));
}

START_TEST(the_presets_are_built_in) {
    ck_assert_int_eq(feature_count("fast"), 224);
    ck_assert_int_eq(feature_count("default"), 900);
    ck_assert_int_eq(feature_count("thorough"), 2000);
}

START_TEST(a_preset_loads_however_it_was_saved) {
    shell("printf '# few\\n[extract]\\n  double_below:\\xc2\\xa0\"0\"\\n  max_features = 9  # only\\n' > "
          "plain.ini\n"
          "(printf '\\xef\\xbb\\xbf'; sed 's/$/\\r/' plain.ini) > windows.ini\n"
          "iconv -f UTF-8 -t UTF-16 windows.ini > wide.ini; tr '\\n' '\\r' < plain.ini > mac.ini");
    static const char *const names[] = {"plain.ini", "windows.ini", "wide.ini", "mac.ini"};
    for (size_t i = 0; i < 4; i++) {
        ck_assert_int_eq(feature_count(names[i]), 9);
    }
}

START_TEST(a_bad_preset_names_its_line) {
    static const char *const cases[][2] = {
        {"[extract]\\n\\nmax_feature = 9",
         "line 3: there is no key 'max_feature' in [extract]; did you mean max_features"},
        {"[cost]\\npower = 0.5", "line 2: power cannot be '0.5'; write a number from 1 to 16"},
        {"[cost]\\npower = nan", "line 2: power cannot be 'nan'"},
        {"[search]\\nshortlist = 1.5", "line 2: shortlist cannot be '1.5'; write a whole number"},
        {"[search]\\nmirrors = maybe", "line 2: mirrors cannot be 'maybe'; write yes or no"},
        {"[cost]\\npower = 2\\npower = 3", "line 3: power is set on line 2 already"},
        {"[cost]\\npower 2\\nbad = 1", "line 2: cannot make it out"},
        {"power = 2", "line 1: there is no key 'power' in []; did you mean power in [cost]?"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        refusal(cases[i][1], "printf '%s' > bad.ini; gyre info --preset bad.ini", cases[i][0]);
    }
}

START_TEST(a_terminal_gets_a_bar_and_colour_and_a_pipe_gets_neither) {
    const char *shown =
        shell("TERM=xterm script -qec 'gyre index -j1 $P/left*.jpg $P/right*.jpg' /dev/null").out;
    assert_contains(shown, "indexing    [");
    assert_contains(shown, "/s  0:");
    assert_contains(shell("TERM=xterm script -qec 'gyre query -q $P/left.jpg' /dev/null").out, "\033[32m");
    assert_lacks(shell("NO_COLOR=1 TERM=xterm script -qec 'gyre query -q $P/left.jpg' /dev/null").out,
                 "\033");
    assert_lacks(shell("gyre query $P/left.jpg 2>&1").out, "\033");
}

START_TEST(every_csv_row_has_its_headers_columns) {
    static const char *const commands[] = {"index $P/{home,fruits}.jpg", "query $P/home.jpg", "info",
                                           "match $P/{home,home}.jpg", "extract $P/home.jpg"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        shell("gyre %s --preset fast --format csv | awk -F, 'NR == 1 {n = NF} NF != n {bad = 1} END {exit "
              "bad || NR < 2}'",
              commands[i]);
    }
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, every_command_has_help_with_examples);
    tcase_add_test(tests, mistakes_are_named_with_the_way_out);
    tcase_add_test(tests, the_presets_are_built_in);
    tcase_add_test(tests, a_preset_loads_however_it_was_saved);
    tcase_add_test(tests, a_bad_preset_names_its_line);
    tcase_add_test(tests, a_terminal_gets_a_bar_and_colour_and_a_pipe_gets_neither);
    tcase_add_test(tests, every_csv_row_has_its_headers_columns);
}
