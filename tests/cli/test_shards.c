/* An index in shards, and several indexes searched as one. The expected answers are those of one plain index.
 */
#include "tests/support/driver.h"

#define FAST " --preset fast "
#define VERIFIED "query --verified --format csv " FAST "$P/{leuvenA,aloeL,left05}.jpg"

/* The columns of the query, the hit and the inliers. */
#define FOUND " | cut -d, -f1,2,7 | sort"

static void make_photos(void) {
    shell(
        "mkdir -p p/a p/b; cp $P/{leuvenB,home,fruits,left01}.jpg p/a; cp $P/{aloeR,left02,left03}.jpg p/b\n"
        "cp p/a/home.jpg p/b/same.jpg; convert p/a/fruits.jpg -resize 60%% p/b/small.jpg\n"
        "convert p/a/fruits.jpg -crop 70%%+0+0 p/b/part.jpg; seq 999 > p/a/film.mp4; cp p/a/film.mp4 p/b");
}

static void expect_as_plain(const char *command) {
    const char *expected = shell("GYRE_DB=plain.db gyre %s", command).out;
    ck_assert_msg(occurrences(expected, "\n") >= 1, "%s printed nothing", command);
    ck_assert_str_eq(shell("gyre %s", command).out, expected);
}

static void index_both_ways(void) {
    make_photos();
    shell("gyre index" FAST "--db plain.db p; gyre index" FAST "--shards 3 p");
}

START_TEST(shards_answer_as_one_index_does) {
    index_both_ways();
    ck_assert_str_eq(shell("sqlite3 gyre.db 'SELECT count(*) FROM images'; ls gyre.db*").out,
                     "0\ngyre.db\n\ngyre.db-shards:\n1.db\n2.db\n3.db\n");
    ck_assert_str_eq(shell("for s in gyre.db-shards/*; do sqlite3 $s 'SELECT files > 0 FROM state' "
                           "'PRAGMA journal_mode'; done | xargs")
                         .out,
                     "1 delete 1 delete 1 delete\n");
    for (int run = 0; run < 2; run++) {
        expect_as_plain("duplicates --format csv" FAST);
        expect_as_plain("pairs --format csv" FAST);
    }
    expect_as_plain(VERIFIED FOUND);
    expect_as_plain("query --under p/b --top 99 --format csv" FAST "$P/aloeL.jpg | cut -d, -f2 | sort");
    expect_as_plain("list --format csv");
    expect_as_plain("info --format csv | cut -d, -f1-3");
    expect_as_plain("check --format csv");
}

START_TEST(shards_follow_every_change) {
    index_both_ways();
    shell("gyre duplicates" FAST
          "; mv p/a/left01.jpg p/moved.jpg; rm p/b/left02.jpg; cp $P/baboon.jpg p/b/left03.jpg\n"
          "convert p/a/leuvenB.jpg -resize 50%% p/new.jpg");
    expect_as_plain("index --format csv" FAST);
    expect_as_plain("duplicates --format csv" FAST);
    expect_as_plain("remove --format csv p/a/fruits.jpg p/moved.jpg");
    expect_as_plain("check --rebuild --format csv");
    expect_as_plain("list --format csv");
    expect_as_plain("duplicates --format csv" FAST);

    shell("gyre tidy --apply --to out" FAST "p; test -f out/*/same.jpg -o -f out/p/b/same.jpg");
    assert_lacks(shell("gyre list").out, "same.jpg");
    shell("gyre tidy --undo out" FAST);
    assert_contains(shell("gyre list").out, "same.jpg");
}

START_TEST(a_merge_goes_into_shards_and_out_of_them) {
    make_photos();
    shell("gyre index" FAST
          "--db plain.db p; gyre merge --shards 2 plain.db; gyre merge --db back.db gyre.db");
    expect_as_plain("list --format csv");
    ck_assert_str_eq(shell("gyre list --db back.db").out, shell("gyre list --db plain.db").out);
    ck_assert_int_eq(whole(item(records("gyre index --format json"), 0), "unchanged"), 10);
    refusal("gyre merge --shards 2", "gyre backup copy.db");
    refusal("gyre merge --shards 4", "gyre index --shards 4 p");
    refusal("gyre merge --shards 4", "gyre index --shards 4 --db plain.db p");
}

START_TEST(a_lost_shard_is_named_and_can_be_made_again) {
    index_both_ways();
    shell("%s", (const char *[]){"rm gyre.db-shards/2.db", "cp gyre.db-shards/{1,2}.db",
                                 "cp plain.db gyre.db-shards/2.db"}[_i]);
    static const char *const commands[] = {
        "query $P/box.png", "list", "info", "duplicates", "pairs", "check", "index"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        ck_assert_str_eq(refusal("gyre.db-shards/2.db", "gyre %s", commands[i]).out, "");
    }
    refusal("only a shard", "gyre list --db gyre.db-shards/1.db");
    shell("rm -f gyre.db-shards/2.db; gyre check --rebuild && gyre index" FAST);
    expect_as_plain("list --format csv");
}

START_TEST(other_indexes_are_searched_as_one) {
    make_photos();
    shell("gyre index" FAST "--db plain.db p; gyre index" FAST "--db a.db p/a p/b/aloeR.jpg\n"
          "gyre index" FAST "--db b.db --shards 2 p/b");
    ck_assert_str_eq(shell("gyre " VERIFIED " --db a.db --also b.db --also ./a.db" FOUND).out,
                     shell("gyre " VERIFIED " --db plain.db" FOUND).out);
    ck_assert_uint_eq(
        json_array_size(records("gyre query --db b.db --also a.db -k 99 --format json $P/box.png")), 10);
    refusal("'none.db'", "gyre query --db a.db --also none.db $P/box.png");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, shards_answer_as_one_index_does);
    tcase_add_test(tests, shards_follow_every_change);
    tcase_add_test(tests, a_merge_goes_into_shards_and_out_of_them);
    tcase_add_loop_test(tests, a_lost_shard_is_named_and_can_be_made_again, 0, 3);
    tcase_add_test(tests, other_indexes_are_searched_as_one);
}
