/* An index that a release wrote opens whole, and a writer brings it up to date. */
#include "tests/support/driver.h"

#include <stdlib.h>

#define OLD_INDEX "cp " SOURCE "tests/fixtures/format-1.gyre gyre.db; chmod u+w gyre.db\n"

/* The fixture knows its drawings as /photos/NAME.jpg, and this puts them where it can find them. */
#define WITH_PHOTOS                                                                                          \
    "mkdir p; (cd p; " COPY_DRAWINGS "; cp a.jpg twin.jpg)\n"                                                \
    "sqlite3 gyre.db \"INSERT INTO files SELECT '/photos/twin.jpg', image, size, 0, 0, 0, 0 FROM files "     \
    "WHERE "                                                                                                 \
    "path = '/photos/a.jpg'; UPDATE files SET path = '$PWD/p' || substr(path, 8), modified = 1000000000\"\n" \
    "touch -d @1 p/*\n"

static int format_of(const char *index) {
    shell("gyre check --db %s", index);
    return whole(item(records("gyre info --db %s --format json", index), 0), "format_version");
}

/* Not the unverified hits: a migration trains the vocabulary anew. */
static const char *answers(const char *index) {
    return shell("gyre query --db %s --verified --format json a.jpg d.jpg", index).out;
}

START_TEST(an_index_of_format_1_opens_whole) {
    shell(OLD_INDEX COPY_DRAWINGS);
    json_t *info = item(records("gyre info --format json"), 0);
    ck_assert(whole(info, "images") == 4 && whole(info, "features") > 300);
    json_t *hits = records("gyre query --verified --format json a.jpg d.jpg");
    ck_assert_uint_eq(json_array_size(hits), 4);
    ck_assert_str_eq(text(item(hits, 0), "image"), "/photos/a.jpg");
    ck_assert_str_eq(text(item(hits, 3), "image"), "/photos/d.jpg");
    shell("cmp gyre.db " SOURCE "tests/fixtures/format-1.gyre");
    ck_assert_uint_eq(json_array_size(records("gyre pairs --format json")), 3);
    ck_assert_int_eq(format_of("gyre.db"), 1);
}

START_TEST(an_index_of_format_2_opens_whole) {
    /* The queries are turned, so that they are extracted anew and meet the stored words and features. */
    shell("cp " SOURCE
          "tests/fixtures/format-2.gyre gyre.db; chmod u+w gyre.db; mkdir q; cd q\n" COPY_DRAWINGS
          "; for name in a d; do convert $name.jpg -rotate 5 $name.png; done");
    ck_assert_str_eq(
        shell("gyre query --verified --format csv q/a.png q/d.png | cut -d, -f2 | xargs").out,
        "image /photos/a.jpg /photos/twin.jpg /photos/b.jpg /photos/c.jpg /photos/d.jpg key:SKU-1\n");
    json_t *keyed = item(records("gyre query --format json q/d.png"), 1);
    ck_assert_int_eq(whole(field(keyed, "data"), "price"), 4);
    shell("printf '[search]\\nshortlist = 0\\ncolour_weight = 0\\nexpansion = 0' > words.ini");
    ck_assert_str_eq(text(item(records("gyre query --preset words.ini --format json q/d.png"), 0), "image"),
                     "/photos/d.jpg");
    shell("cmp gyre.db " SOURCE "tests/fixtures/format-2.gyre");
    ck_assert_uint_eq(json_array_size(records("gyre pairs --format json")), 4);
    ck_assert_int_eq(format_of("gyre.db"), 2);

    static const char kept[] =
        "sqlite3 gyre.db 'SELECT path FROM decisions; SELECT value FROM walk_rules;"
        " SELECT count(*) FROM roots; SELECT count(*) FROM upright; SELECT count(*) FROM facts'";
    shell("gyre check --rebuild");
    ck_assert_str_eq(shell("%s", kept).out, "/photos/b.jpg\n*.tmp\n1\n5\n5\n");
}

START_TEST(every_writer_migrates_it_with_no_photo_at_hand) {
    static const char *const commands[] = {"index empty", "remove empty", "check --rebuild", "duplicates",
                                           "merge old.db"};
    shell(OLD_INDEX COPY_DRAWINGS "; mkdir empty; cp gyre.db old.db");
    shell("gyre %s", commands[_i]);
    ck_assert_int_eq(format_of("gyre.db"), 2);
    ck_assert_int_eq(format_of("old.db"), 1);
    ck_assert(strcmp(answers("gyre.db"), answers("old.db")) == 0);
    ck_assert_str_eq(shell("gyre merge -q --db new.db old.db; sqlite3 new.db .schema | sort").out,
                     shell("sqlite3 gyre.db .schema | sort").out);
    ck_assert_int_eq(whole(item(records("gyre check --db new.db --format json"), 0), "images"), 4);
}

START_TEST(only_the_same_bytes_are_surplus_until_the_facts_are_read) {
    shell(OLD_INDEX WITH_PHOTOS "mkdir media; cp gyre.db media; chmod -R a-w media");
    Result old = shell(AS_READER "reader gyre duplicates --db media/gyre.db");
    assert_contains(old.out, "deleting the 1 surplus file");
    assert_contains(old.out, "p/b.jpg  (resized)  kept: not compared until");
    ck_assert_int_eq(format_of("media/gyre.db"), 1);

    shell("mv p away; gyre duplicates; mv away p");
    ck_assert_str_eq(shell("sqlite3 gyre.db 'SELECT count(*) FROM facts'").out, "0\n");
    ck_assert_str_eq(shell("gyre duplicates -0 | xargs -0 -n1 basename | xargs").out,
                     "twin.jpg b.jpg c.jpg\n");
    ck_assert_str_eq(shell("gyre check -q --rebuild; sqlite3 gyre.db 'SELECT count(*) FROM facts'").out,
                     "4\n");
}

START_TEST(a_migration_that_is_cut_off_at_any_write_goes_on) {
    shell(OLD_INDEX WITH_PHOTOS "cp gyre.db old.db; gyre duplicates > expected");
    /* At the limit on the size of its log, a write fails half done. tests/cli/kills.sh kills one. */
    Result result = shell("for kilobytes in $(seq 40 40 720); do rm gyre.db*; cp old.db gyre.db\n"
                          "  (ulimit -f $kilobytes; gyre duplicates) > /dev/null 2>&1\n"
                          "  gyre check -q && gyre info --format csv | tail -1 | cut -d, -f6 && gyre "
                          "duplicates | cmp - expected || exit 1\n"
                          "done | uniq | xargs");
    ck_assert_str_eq(result.out, "1 2\n");
}

START_TEST(a_query_says_how_to_get_upright_features_and_that_way_works) {
    static const char count[] = "sqlite3 gyre.db 'SELECT count(*) FROM upright'";
    shell(OLD_INDEX WITH_PHOTOS);
    assert_contains(shell("gyre query p/a.jpg").err, "run `gyre index` on its folders");
    shell("mv p away; mkdir empty; gyre index empty; mv away p");
    ck_assert_str_eq(shell("%s", count).out, "0\n");

    static const char postings[] = "sqlite3 gyre.db 'SELECT sum(postings) FROM segments'";
    long before = strtol(shell("%s", postings).out, NULL, 10);
    shell("gyre index p && gyre check");
    ck_assert_str_eq(shell("%s", count).out, "4\n");
    ck_assert_int_gt(strtol(shell("%s", postings).out, NULL, 10), before * 5 / 4);
    assert_lacks(shell("gyre query p/a.jpg").err, "gyre index");
}

START_TEST(damaged_facts_are_found_and_read_again) {
    shell("mkdir p; (cd p; " COPY_DRAWINGS "); gyre duplicates p > expected");
    refusal("is damaged", "sqlite3 gyre.db \"UPDATE facts SET data = data || 'raw=1'\"; gyre check");
    shell("gyre check --rebuild && gyre duplicates | cmp - expected");
    assert_contains(shell("sqlite3 gyre.db 'SELECT settings FROM extractions'").out, "max_features=");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, an_index_of_format_1_opens_whole);
    tcase_add_test(tests, an_index_of_format_2_opens_whole);
    tcase_add_loop_test(tests, every_writer_migrates_it_with_no_photo_at_hand, 0, 5);
    tcase_add_test(tests, only_the_same_bytes_are_surplus_until_the_facts_are_read);
    tcase_add_test(tests, a_migration_that_is_cut_off_at_any_write_goes_on);
    tcase_add_test(tests, a_query_says_how_to_get_upright_features_and_that_way_works);
    tcase_add_test(tests, damaged_facts_are_found_and_read_again);
}
