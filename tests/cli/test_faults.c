#include "tests/support/driver.h"

#define MANY "$P/left*.jpg $P/right*.jpg"

/* Polls until the index has committed an image. */
#define AWAIT_COMMIT "until gyre info --format csv 2>/dev/null | grep -q '^[1-9]'; do sleep 0.02; done\n"

static void index_drawings(void) {
    shell("mkdir p; (cd p; " COPY_DRAWINGS "); gyre pairs p");
}

START_TEST(a_stop_keeps_the_work_and_the_next_run_goes_on) {
    Result stopped = attempt("gyre index -j1 --preset thorough " MANY " $P/*.png &\n" AWAIT_COMMIT
                             "kill -TERM $!; wait $!");
    ck_assert_int_eq(stopped.status, 128 + 15);
    assert_contains(stopped.err, "run it again to go on");
    int kept = whole(item(records("gyre check --format json"), 0), "images");
    json_t *changes = item(records("gyre index --preset fast --format json " MANY " $P/*.png"), 0);
    ck_assert(kept > 0 && whole(changes, "unchanged") == kept && whole(changes, "added") > 0);
}

/* A full pipe stands in for the long step of SQLite's that never asks whether to go on. */
START_TEST(a_check_stops_at_once_wherever_it_is) {
    Result stopped =
        attempt("gyre index -q $P/home.jpg; mkfifo full; exec 3<>full; head -c 65536 /dev/zero >&3\n"
                "timeout --preserve-status --foreground -k 5 1 gyre check >&3");
    ck_assert_int_eq(stopped.status, 128 + 15);
    shell("gyre check");
}

START_TEST(queries_go_on_during_indexing_and_a_second_writer_waits) {
    Result result = shell(
        "gyre index -j1 --preset thorough " MANY " $P/*.png & first=$!\n" AWAIT_COMMIT "kill -STOP $first\n"
        "gyre query --verified $(sqlite3 -readonly gyre.db 'SELECT min(path) FROM files') || exit 1\n"
        "gyre index $P/home.jpg 2>said & until grep -q waiting said; do sleep 0.05; done\n"
        "grep -q \"process $first,\" said; named=$?; kill -KILL $first; wait $! && exit $named");
    assert_contains(result.out, "match");
    assert_contains(result.out, "1 added");
}

START_TEST(a_full_disk_gives_a_clear_error_and_no_half_written_file) {
    index_drawings();
    refusal("no room on the disk", "ulimit -f 1200; gyre index " MANY);
    shell("gyre check && gyre index " MANY " && gyre check");
    refusal("cannot write 'page.html'",
            "echo old > page.html; ulimit -f 40; gyre query " MANY " --html page.html --force | wc -l");
    ck_assert_str_eq(shell("cat page.html; ls -A").out, "old\ngyre.db\np\npage.html\n");
    refusal("cannot write the results", "gyre query p/a.jpg > /dev/full");
}

START_TEST(a_closed_pipe_is_a_quiet_end) {
    index_drawings();
    ck_assert_str_eq(
        shell("gyre extract $P/baboon.jpg | head -1; gyre query --format json p/* p/* p/* p/* p/* | true")
            .err,
        "");
    ck_assert_str_eq(shell("ls -A").out, "gyre.db\np\n");
}

START_TEST(a_file_that_is_no_usable_index_is_left_as_it_was) {
    static const char *const cases[][2] = {
        {"sqlite3 x.db 'CREATE TABLE t (a)'", "another program's database"},
        {"cp p/a.jpg x.db", "not a Gyre index"},
        {"echo > x.db", "not a Gyre index"},
        {"cp gyre.db x.db; sqlite3 x.db 'PRAGMA user_version = 99'", "its format 99 is newer"},
        {"head -c 100000 gyre.db > x.db", "is damaged"}};
    static const char *const commands[] = {"index p", "query p/a.jpg", "check", "check --rebuild",
                                           "remove p"};
    index_drawings();
    for (size_t i = 0; i < 5; i++) {
        shell("rm -f x.db; %s; cp x.db before", cases[i][0]);
        for (size_t k = 0; k < 5; k++) {
            refusal(cases[i][1], "gyre %s --db x.db", commands[k]);
        }
        refusal(cases[i][1], "gyre merge x.db");
        ck_assert_str_eq(shell("cmp x.db before; ls x.db*").out, "x.db\n");
    }
}

START_TEST(check_finds_damage_and_rebuild_mends_all_that_is_derived) {
    static const char *const damage[] = {"UPDATE blocks SET data = zeroblob(length(data))",
                                         "DELETE FROM blocks",
                                         "UPDATE centres SET data = x'00'",
                                         "UPDATE segments SET last_image = 1000000",
                                         "UPDATE state SET features = -5",
                                         "UPDATE state SET files = 77",
                                         "INSERT INTO unlinked VALUES (1)",
                                         "UPDATE links SET data = zeroblob(length(data))",
                                         "DROP TABLE segments",
                                         "DROP TRIGGER file_added"};
    index_drawings();
    const char *expected = shell("cp gyre.db sound.db; gyre query --format json p/*").out;
    for (size_t i = 0; i < sizeof damage / sizeof *damage; i++) {
        refusal("mend it with `gyre check --rebuild`",
                "cp sound.db gyre.db; sqlite3 gyre.db \"%s\"; gyre check", damage[i]);
        int status = attempt("gyre query p/a.jpg").status;
        ck_assert(status == 0 || status == 2);
        ck_assert(strcmp(shell("gyre check -q --rebuild && gyre query --format json p/*").out, expected) ==
                  0);
    }

    refusal("is damaged", "dd if=/dev/urandom of=gyre.db bs=4096 count=1 conv=notrunc status=none"
                          " seek=$(sqlite3 gyre.db \"SELECT rootpage - 1 FROM sqlite_schema WHERE name = "
                          "'blocks'\"); gyre check");
    ck_assert(strcmp(shell("gyre check -q --rebuild && gyre query --format json p/*").out, expected) == 0);
}

START_TEST(a_damaged_image_is_named_and_dropped_and_comes_back) {
    static const char *const damage[] = {"features SET data = substr(data, 145)",
                                         "features SET data = zeroblob(length(data))",
                                         "thumbnails SET data = x'ffd8'", "images SET width = 2000000000"};
    index_drawings();
    assert_contains(
        refusal("is damaged", "sqlite3 gyre.db \"UPDATE %s WHERE rowid = 2\"; gyre check", damage[_i]).err,
        "p/b.jpg");
    assert_contains(shell("gyre check --rebuild").err, "p/b.jpg', whose features were damaged");
    assert_contains(shell("gyre index p").out, "1 added, 3 unchanged");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, a_stop_keeps_the_work_and_the_next_run_goes_on);
    tcase_add_test(tests, a_check_stops_at_once_wherever_it_is);
    tcase_add_test(tests, queries_go_on_during_indexing_and_a_second_writer_waits);
    tcase_add_test(tests, a_full_disk_gives_a_clear_error_and_no_half_written_file);
    tcase_add_test(tests, a_closed_pipe_is_a_quiet_end);
    tcase_add_test(tests, a_file_that_is_no_usable_index_is_left_as_it_was);
    tcase_add_test(tests, check_finds_damage_and_rebuild_mends_all_that_is_derived);
    tcase_add_loop_test(tests, a_damaged_image_is_named_and_dropped_and_comes_back, 0, 4);
}
