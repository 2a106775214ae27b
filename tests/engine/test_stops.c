/* Stops a change in each of its stages. A signal could not be aimed so well. */
#include "tests/support/driver.h"

#include <gyre/gyre.h>

#include <stdlib.h>

#define ANSWERS "gyre query --format csv --top 30 few/leuvenA.jpg"

typedef struct {
    GyreStatus (*change)(GyreIndex *index, const char *const *paths, size_t count, GyreError *error);
    const char *stage;
    size_t done; /* the stop comes once the stage has got this far */
} Stop;

static const Stop STOPS[] = {{gyre_index_add, "clustering", 2},    {gyre_index_add, "sweeping", 0},
                             {gyre_index_remove, "forgetting", 3}, {gyre_index_remove, "tidying", 3},
                             {gyre_index_remove, "compacting", 1}, {gyre_index_remove, "sweeping", 0}};

static bool goes_on(void *user, const char *stage, size_t done, size_t total) {
    (void)total;
    const Stop *stop = user;
    return strcmp(stage, stop->stage) != 0 || done < stop->done;
}

static GyreStatus rebuild(GyreIndex *index, const char *const *paths, size_t count, GyreError *error) {
    (void)paths;
    (void)count;
    return gyre_index_rebuild(index, error);
}

/* Adds the folder of 9 to an index that will outgrow its vocabulary, or changes one that holds it. */
static void change_until(Stop stop) {
    shell("mkdir few many; cp $P/home.jpg $P/leuvenA.jpg few; cp $P/left0*.jpg many\n"
          "gyre index few %s; cp gyre.db undisturbed.db",
          stop.change == gyre_index_add ? "" : "many");
    GyreEngine *engine;
    GyreIndex *index;
    ck_assert_int_eq(gyre_engine_new(NULL, 0, &engine, NULL), GYRE_OK);
    gyre_engine_listen(engine, goes_on, NULL, &stop);
    ck_assert_int_eq(gyre_index_open(engine, "gyre.db", GYRE_OPEN_WRITE, &index, NULL), GYRE_OK);
    ck_assert_int_eq(stop.change(index, (const char *[]){"many"}, 1, NULL), GYRE_ERROR_CANCELLED);
    gyre_index_close(index);
    gyre_engine_delete(engine);
}

static long ask(const char *sql) {
    return strtol(shell("sqlite3 gyre.db '%s'", sql).out, NULL, 10);
}

START_TEST(the_next_run_ends_as_an_undisturbed_one_and_leaves_no_litter) {
    change_until(STOPS[_i]);
    const char *command = STOPS[_i].change == gyre_index_add ? "index" : "remove";
    shell("gyre check && " ANSWERS " && gyre %s many && gyre %s --db undisturbed.db many && gyre check",
          command, command);
    ck_assert_str_eq(shell(ANSWERS).out, shell(ANSWERS " --db undisturbed.db").out);
    ck_assert_int_eq(
        ask("SELECT count(*) FROM segments WHERE vocabulary NOT IN (SELECT id FROM vocabularies)"), 0);
    ck_assert_int_eq(ask("SELECT count(*) FROM blocks WHERE id >> 16 NOT IN (SELECT id FROM segments)"), 0);
}

START_TEST(a_stopped_removal_keeps_its_work) {
    change_until((Stop){gyre_index_remove, "forgetting", 3});
    ck_assert_int_eq(ask("SELECT count(*) FROM files"), 2 + 9 - 3);
}

START_TEST(a_large_removal_lets_no_free_pages_pile_up) {
    change_until((Stop){gyre_index_remove, "tidying", 8});
    ck_assert_int_eq(ask("SELECT count(*) FROM images"), 2 + 9 - 8);
    ck_assert_int_eq(ask("PRAGMA freelist_count"), 0);
}

START_TEST(a_large_sweep_lets_no_free_pages_pile_up) {
    change_until((Stop){gyre_index_remove, "sweeping", 0});
    ck_assert_int_eq(ask("SELECT count(*) FROM segments WHERE vocabulary = -1"), 1);
    ck_assert_int_eq(ask("PRAGMA freelist_count"), 0);
}

static const Stop REBUILD_STOPS[] = {{rebuild, "merging", 3}, {rebuild, "clustering", 2}};

START_TEST(a_resumed_rebuild_ends_as_an_undisturbed_one_and_leaves_no_litter) {
    change_until(REBUILD_STOPS[_i]);
    shell("cmp gyre.db undisturbed.db && gyre check --rebuild && gyre check --rebuild --db undisturbed.db");
    ck_assert_str_eq(shell(ANSWERS).out, shell(ANSWERS " --db undisturbed.db").out);
    ck_assert_str_eq(shell("find . -name '*-rebuild*'").out, "");
}

START_TEST(a_stopped_rebuild_keeps_its_work) {
    change_until((Stop){rebuild, "merging", 3});
    /* Only a rebuild that goes on with this draft can carry the table over. */
    shell("sqlite3 gyre.db-rebuild 'CREATE TABLE witness AS SELECT * FROM files' && gyre check --rebuild");
    ck_assert_int_eq(ask("SELECT count(*) FROM witness"), 3);
    ck_assert_int_eq(ask("SELECT count(*) FROM files"), 2 + 9);
}

static const char *const REMOVALS[] = {"gyre remove few",
                                       "gyre index --db other.db many && cp other.db gyre.db"};

START_TEST(a_stopped_rebuild_brings_back_nothing_that_has_gone_since) {
    change_until((Stop){rebuild, "merging", 3});
    shell("%s && gyre check --rebuild", REMOVALS[_i]);
    ck_assert_int_eq(ask("SELECT count(*) FROM files"), 9);
}

START_TEST(a_stopped_rebuild_makes_no_noise_in_the_photo_folder) {
    change_until((Stop){rebuild, "merging", 3});
    ck_assert_ptr_null(strstr(shell("gyre index . 2>&1").out, "rebuild"));
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, the_next_run_ends_as_an_undisturbed_one_and_leaves_no_litter, 0,
                        sizeof STOPS / sizeof *STOPS);
    tcase_add_test(tests, a_stopped_removal_keeps_its_work);
    tcase_add_test(tests, a_large_removal_lets_no_free_pages_pile_up);
    tcase_add_test(tests, a_large_sweep_lets_no_free_pages_pile_up);
    tcase_add_loop_test(tests, a_resumed_rebuild_ends_as_an_undisturbed_one_and_leaves_no_litter, 0,
                        sizeof REBUILD_STOPS / sizeof *REBUILD_STOPS);
    tcase_add_test(tests, a_stopped_rebuild_keeps_its_work);
    tcase_add_loop_test(tests, a_stopped_rebuild_brings_back_nothing_that_has_gone_since, 0,
                        sizeof REMOVALS / sizeof *REMOVALS);
    tcase_add_test(tests, a_stopped_rebuild_makes_no_noise_in_the_photo_folder);
}
