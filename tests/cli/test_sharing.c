/* An index that is copied, swapped, or read by others while it is in use. */
#include "tests/support/driver.h"

#include <errno.h>

/* `count` prints the number of files in an index, and `served` the number that the server sees. */
#define HELPERS                                                                                              \
    "set -e\n" AS_READER "count() { gyre check --format csv --db $1 | tail -1 | cut -d, -f2; }\n"            \
    "serve() { exec 3< <(exec \"$@\" -q --port 0); server=$!; trap 'kill -KILL $server' EXIT; read -r URL "  \
    "<&3; }\n"                                                                                               \
    "ask() { curl -fsS --noproxy '*' \"$URL$1\" \"${@:2}\"; }\n"                                             \
    "served() { ask api/images | tr , '\\n' | sed -n '/\"path\"/p' | wc -l; }\n"

/* The folder `i` holds the index, with one of the drawings. */
static void index_one_drawing(void) {
    shell("mkdir p i; (cd p; " COPY_DRAWINGS "); gyre index --db i/a.db p/a.jpg");
}

START_TEST(a_copy_of_a_served_index_has_all_its_images) {
    index_one_drawing();
    Result result = shell(
        HELPERS
        "serve gyre serve --db i/a.db --uploads inbox; served\n"
        "gyre index -q --db i/a.db p; cp i/a.db copy.db; count copy.db\n"
        "ask api/images -F image=@$P/box.png >/dev/null\n"
        "for _ in {1..200}; do cp i/a.db copy.db; test \"$(count copy.db)\" = 5 && break; sleep 0.05; done\n"
        "count copy.db");
    ck_assert_str_eq(result.out, "1\n4\n5\n");
}

/* The stopped server holds an old commit, so the new ones stay in the log. */
#define FILL_THE_LOG                                                                                         \
    "serve gyre serve --db i/a.db; served; kill -STOP $server\n"                                             \
    "sqlite3 i/a.db \"UPDATE state SET revision = revision + 1; DELETE FROM files\"\n"

START_TEST(a_backup_has_the_commits_that_are_still_in_the_log) {
    index_one_drawing();
    Result result =
        shell(HELPERS FILL_THE_LOG
              "gyre backup -q --db i/a.db b.db; ls b.db*\n"
              "sqlite3 b.db 'SELECT count(*) FROM files; PRAGMA integrity_check; PRAGMA journal_mode'");
    ck_assert_str_eq(result.out, "1\nb.db\n0\nok\nwal\n");
    refusal("no backup was made in 'c.db'", "ulimit -f 40; gyre backup --db b.db c.db");
    ck_assert_str_eq(shell("ls -A").out, "b.db\ni\np\n");
}

START_TEST(an_index_that_is_moved_over_a_served_one_stays_sound) {
    /* Who comes upon the old log first: another command, the server, the next after a kill, or a server on a
     * file system without extended attributes. */
    static const char *const cases[][2] = {
        {"", "count i/a.db; kill -CONT $server; served"},
        {"", "kill -CONT $server; served; count i/a.db"},
        {"", "kill -KILL $server; trap - EXIT; count i/a.db; count i/a.db"},
        {"export NO_ATTRIBUTES=1; " ON_OTHER_HOST, "kill -CONT $server; served; count i/a.db"}};
    index_one_drawing();
    Result result = shell(HELPERS "gyre index -q --db new.db p; %s" FILL_THE_LOG "mv new.db i/a.db; %s",
                          cases[_i][0], cases[_i][1]);
    ck_assert_str_eq(result.out, "1\n4\n4\n");
}

START_TEST(a_reader_leaves_nothing_in_the_owners_way) {
    index_one_drawing();
    Result result = shell(HELPERS "chmod 444 i/a.db; reader gyre list --db i/a.db --format json | wc -l\n"
                                  "if reader gyre index --db i/a.db p; then exit 1; fi\n"
                                  "ls i; chmod 644 i/a.db; reader gyre index -q --db i/a.db p/b.jpg");
    ck_assert_str_eq(result.out, "1\na.db\n");
    assert_contains(result.err, "read-only");

    /* Other programs do leave their log files behind. */
    result =
        shell(HELPERS "chmod 444 i/a.db; reader sqlite3 i/a.db 'SELECT files FROM state'; chmod 644 i/a.db\n"
                      "test -e i/a.db-shm; reader gyre index -q --db i/a.db p; ls i; count i/a.db");
    ck_assert_str_eq(result.out, "2\na.db\n4\n");
}

START_TEST(a_server_that_may_not_write_sees_what_the_owner_adds) {
    index_one_drawing();
    /* Root stays the owner whatever the modes. Any other user can write only while the server is stopped. */
    Result result =
        shell(HELPERS "lock() { chmod -R a-w i; }; lock\n"
                      "owner() { kill -STOP $server; chmod -R u+w i; \"$@\"; lock; kill -CONT $server; }\n"
                      "serve $READER gyre serve --db i/a.db; served\n"
                      "owner gyre index -q --db i/a.db p/b.jpg; served\n"
                      "owner sqlite3 i/a.db '.dbconfig no_ckpt_on_close on' 'UPDATE state SET revision = "
                      "revision + 1; DELETE FROM files' >/dev/null; served\n"
                      "chmod -R u+w i; gyre index -q --db i/a.db p; served\n"
                      "ask api/search -F image=@p/d.jpg | grep -c d.jpg");
    ck_assert_str_eq(result.out, "1\n2\n0\n4\n1\n");
}

START_TEST(read_only_media_with_a_log_and_no_shared_memory_open) {
    index_one_drawing();
    Result result = shell(
        HELPERS "sqlite3 i/a.db '.dbconfig no_ckpt_on_close on' 'UPDATE state SET files = 7' >/dev/null\n"
                "rm i/a.db-shm; chmod -R a-w i; cp i/a.db-wal before\n"
                "reader gyre info --db i/a.db --format csv | tail -1 | cut -d, -f1\n"
                "reader gyre query --db i/a.db --verified --format json p/b.jpg | wc -l; cmp i/a.db-wal "
                "before; ls i");
    ck_assert_str_eq(result.out, "7\n1\na.db\na.db-wal\n");
}

START_TEST(a_file_system_without_locks_is_named_as_the_cause) {
    index_one_drawing();
    static const int causes[] = {ENOLCK, ENOSYS};
    for (size_t i = 0; i < 2; i++) {
        Result result = refusal("its file system has no working locks",
                                ON_OTHER_HOST "LOCK_ERRNO=%d gyre index --db i/a.db p", causes[i]);
        assert_contains(result.err, strerror(causes[i]));
        refusal("its file system has no working locks", ON_OTHER_HOST "LOCK_ERRNO=%d gyre info --db i/a.db",
                causes[i]);
    }
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, a_copy_of_a_served_index_has_all_its_images);
    tcase_add_test(tests, a_backup_has_the_commits_that_are_still_in_the_log);
    tcase_add_loop_test(tests, an_index_that_is_moved_over_a_served_one_stays_sound, 0, 4);
    tcase_add_test(tests, a_reader_leaves_nothing_in_the_owners_way);
    tcase_add_test(tests, a_server_that_may_not_write_sees_what_the_owner_adds);
    tcase_add_test(tests, read_only_media_with_a_log_and_no_shared_memory_open);
    tcase_add_test(tests, a_file_system_without_locks_is_named_as_the_cause);
}
