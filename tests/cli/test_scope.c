/* What is indexed, listed and called surplus, as the flags narrow it. */
#include "base/memory.h"
#include "tests/support/driver.h"

static void make_library(void) {
    shell("mkdir -p p/{a,b,c}; cp $P/home.jpg p/a; cp $P/home.jpg p/b; convert $P/home.jpg -resize 50%% "
          "p/c/small.jpg\n"
          "cp p/c/small.jpg p/c/small2.jpg; cp $P/tree.avi p/a; cp $P/tree.avi p/b; gyre index -q --preset "
          "fast p");
}

/* Of a command that prints paths with NULs. */
static const char *paths(const char *command) {
    return shell("%s | tr '\\0' '\\n' | sed \"s,^$PWD/,,\" | LC_ALL=C sort | xargs", command).out;
}

#define SURPLUS "gyre duplicates -q0 --preset fast "

START_TEST(the_flags_choose_the_surplus_files) {
    static const char *const cases[][2] = {
        {SURPLUS, "p/b/home.jpg p/b/tree.avi p/c/small.jpg p/c/small2.jpg\n"},
        {SURPLUS "--keep p/b", "p/a/home.jpg p/a/tree.avi p/c/small.jpg p/c/small2.jpg\n"},
        {SURPLUS "--keep p/b --keep p/a/", "p/c/small.jpg p/c/small2.jpg\n"},
        {SURPLUS "--keep p/c", "p/b/home.jpg p/b/tree.avi\n"},
        {SURPLUS "--under p/a", "p/a/home.jpg p/a/tree.avi\n"},
        {SURPLUS "--under p/a --under p/b --keep p/c/small.jpg", "p/b/home.jpg p/b/tree.avi\n"},
        {SURPLUS "--only same-bytes", "p/b/home.jpg p/b/tree.avi p/c/small2.jpg\n"},
        {SURPLUS "--only 'same bytes' --only mirrored", "p/b/home.jpg p/b/tree.avi p/c/small2.jpg\n"},
        {SURPLUS "--only cropped,resized", "p/c/small.jpg p/c/small2.jpg\n"},
        {SURPLUS "--min-size 20k", "p/b/home.jpg p/b/tree.avi\n"},
        {SURPLUS "--min-size 1MiB", "p/b/tree.avi\n"},
        {"gyre list -0 --under p/b --min-size 0.1M", "p/b/tree.avi\n"}};
    make_library();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_msg(strcmp(paths(cases[i][0]), cases[i][1]) == 0, "%s gives %s", cases[i][0],
                      paths(cases[i][0]));
    }
    assert_contains(shell("gyre duplicates --preset fast").out, "2 files    1.3 MB  same bytes");
    refusal("there is no relation 'same'", "gyre duplicates --only same");
    refusal("--min-size cannot be '5x'", "gyre duplicates --min-size 5x");
    refusal("cannot find 'p/d'", "gyre duplicates --under p/d");
}

START_TEST(surplus_outside_the_named_folder_is_pointed_out) {
    make_library();
    assert_contains(shell(SURPLUS "--strict p/b").err, "2 of the surplus files are outside");
    ck_assert_str_eq(shell(SURPLUS "p; " SURPLUS "p/b --under p/b").err, "");
}

START_TEST(new_lists_all_that_the_library_lacks) {
    make_library();
    shell("mkdir card other; cp p/a/* p/c/small.jpg card; cp $P/fruits.jpg card; cp p/a/tree.avi "
          "other/same-size.avi\n"
          "printf X | dd of=other/same-size.avi bs=1 seek=900 conv=notrunc; echo text > card/notes.txt\n"
          "head -c 100 $P/box.png > card/cut.png; echo sensor > card/a.CR3; echo known > p/b.CR3; cp p/b.CR3 "
          "card\n"
          "convert $P/baboon.jpg -resize 50%% p/baboon.jpg; cp $P/baboon.jpg other; gyre index -q --preset "
          "fast");
    ck_assert_str_eq(paths(SURPLUS "--against card --against other --new"),
                     "card/a.CR3 card/cut.png card/fruits.jpg other/baboon.jpg other/same-size.avi\n");
    ck_assert_str_eq(paths(SURPLUS "--against other --against card"),
                     "card/b.CR3 card/home.jpg card/small.jpg card/tree.avi\n");
    ck_assert_str_eq(paths("rm p/?/tree.avi; " SURPLUS "--against card/tree.avi --new"), "card/tree.avi\n");
    ck_assert_str_eq(text(item(records("gyre duplicates --against other --new --format json"), 0), "reason"),
                     "the index has only a lesser copy");
    refusal("add --against", "gyre duplicates --new");
}

START_TEST(only_videos_of_one_size_are_read) {
    shell("mkdir p; cp $P/tree.avi p/a.avi; cp $P/tree.avi p/b.MP4; cp $P/Megamind.avi p; ln p/Megamind.avi "
          "link.avi\n"
          "echo module > p/go.mod; cp p/go.mod p/b.mod; touch p/empty{1,2}.mov");
    ck_assert_int_eq(whole(item(records("gyre index --strict --format json p"), 0), "videos"), 3);
    ck_assert_str_eq(
        shell("sqlite3 gyre.db 'SELECT path FROM opaque_files WHERE hash IS NULL' | xargs basename").out,
        "Megamind.avi\n");
    ck_assert_str_eq(paths("gyre index -q link.avi; gyre check -q --rebuild; " SURPLUS "--html page.html"),
                     "p/a.avi\n");
    ck_assert_str_eq(paths("rm p/a.avi; gyre index -q; gyre remove -q link.avi; gyre list -0"),
                     "p/Megamind.avi p/b.MP4\n");
}

START_TEST(folders_and_excludes_are_remembered) {
    make_library();
    shell("mkdir q; cp $P/box.png q; gyre index --preset fast q --exclude '*.avi' --exclude c/small2.jpg "
          "--exclude b/");
    ck_assert_str_eq(
        paths("cp $P/fruits.jpg q/b; cp $P/tree.avi q; gyre check -q --rebuild; gyre index -q; gyre list -0"),
        "p/a/home.jpg p/c/small.jpg q/b q/box.png\n");
    ck_assert_str_eq(
        paths("gyre index -q --include b/ --min-size 20k; gyre index -q p; gyre list -0 --under p"),
        "p/a/home.jpg p/b/home.jpg\n");
    ck_assert_str_eq(shell("gyre list --rules | sed s,$PWD/,,").out,
                     "path     p\npath     q\nexclude  *.avi\nexclude  c/small2.jpg\nmin-size 20000\n");
    assert_contains(shell("sqlite3 gyre.db 'DROP TABLE walk_rules'; gyre check --rebuild").err,
                    "the list of excludes");
    refusal("does not exclude 'x'", "gyre index --include x");
    refusal("remembers no folder", "gyre remove p q; gyre index");
    refusal("cannot open index 'none.db'", "GYRE_DB=none.db gyre index");
}

START_TEST(an_unplugged_drive_is_reported_and_not_forgotten) {
    make_library();
    const char *before = shell("cp $P/box.png .; gyre index -q box.png; gyre list --under p").out;
    assert_contains(shell("mv p away; rm box.png; gyre index").err,
                    "its drive may be unplugged, so its 6 files stay");
    assert_contains(shell("mkdir p; gyre index").err, "the drive may be unplugged");
    ck_assert_str_eq(shell("gyre list").out, before);
    ck_assert_int_eq(
        whole(item(records("rmdir p; mv away p; gyre index --strict --format json"), 0), "unchanged"), 4);
}

START_TEST(a_query_is_a_file_a_folder_or_standard_input) {
    make_library();
    json_t *hits = records("mv gyre.db x.db; export GYRE_DB=x.db; echo text > p/c/notes.txt\n"
                           "gyre query --strict --format json --under p/b p/c - < $P/home.jpg");
    ck_assert_uint_eq(json_array_size(hits), 3);
    for (size_t i = 0; i < 3; i++) {
        assert_contains(text(item(hits, i), "image"), "p/b/home.jpg");
        ck_assert(whole(item(hits, i), "rank") == 1 && truth(item(hits, i), "verified"));
    }
    ck_assert_str_eq(file_name(item(hits, 1), "query"), "small2.jpg");
    ck_assert_str_eq(text(item(hits, 2), "query"), "-");
    refusal("cannot read '-': not an image", "echo text | gyre query --db x.db -");
    refusal("has no image", "mkdir empty; gyre query --db x.db empty");
}

START_TEST(a_list_of_files_is_read_however_it_was_saved) {
    static const char *const lists[] = {"printf 'a b.jpg\\nc.jpg'", "printf 'a b.jpg\\0c.jpg\\0'",
                                        "printf '\\xef\\xbb\\xbf\"a b.jpg\"\\r\\n\\r\\nc.jpg \\r\\n'",
                                        "printf 'a b.jpg\\nc.jpg\\n' | iconv -t UTF-16"};
    shell("cp $P/HappyFish.jpg 'a b.jpg'; cp $P/HappyFish.jpg c.jpg; cp c.jpg d.jpg; %s | gyre index "
          "--strict --files-from -",
          lists[_i]);
    ck_assert_str_eq(paths("gyre list -0"), "a b.jpg c.jpg\n");
    refusal("names no file", "gyre index --files-from /dev/null");
    refusal("cannot read the list 'none'", "gyre remove --files-from none");
}

START_TEST(new_knows_the_videos_of_action_and_cinema_cameras) {
    make_library();
    shell("mkdir card; for e in braw insv LRV MXF; do echo $e > card/a.$e; done");
    ck_assert_str_eq(paths(SURPLUS "--against card --new"),
                     "card/a.LRV card/a.MXF card/a.braw card/a.insv\n");
}

START_TEST(new_does_not_clear_a_card_that_is_not_mounted) {
    make_library();
    refusal("its drive is plugged in", "mkdir card; gyre duplicates --against card --new");
}

START_TEST(an_unplugged_drive_behind_a_link_is_reported) {
    make_library();
    shell("mkdir usb; cp $P/box.png usb; ln -s ../usb p/old; gyre index --strict");
    assert_contains(shell("mv usb away; gyre index").err, "its drive may be unplugged, so its 1 file stays");
    shell("gyre remove usb; gyre index --strict");
}

START_TEST(new_does_not_clear_a_card_that_was_read_in_part) {
    make_library();
    shell("mkdir card; cp $P/box.png card");
    assert_contains(
        refusal("the index may lack more", "gyre duplicates --against crad --against card --new").out,
        "card/box.png");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, the_flags_choose_the_surplus_files);
    tcase_add_test(tests, surplus_outside_the_named_folder_is_pointed_out);
    tcase_add_test(tests, new_lists_all_that_the_library_lacks);
    tcase_add_test(tests, only_videos_of_one_size_are_read);
    tcase_add_test(tests, folders_and_excludes_are_remembered);
    tcase_add_test(tests, an_unplugged_drive_is_reported_and_not_forgotten);
    tcase_add_test(tests, a_query_is_a_file_a_folder_or_standard_input);
    tcase_add_loop_test(tests, a_list_of_files_is_read_however_it_was_saved, 0, 4);
    tcase_add_test(tests, new_knows_the_videos_of_action_and_cinema_cameras);
    tcase_add_test(tests, new_does_not_clear_a_card_that_is_not_mounted);
    tcase_add_test(tests, an_unplugged_drive_behind_a_link_is_reported);
    tcase_add_test(tests, new_does_not_clear_a_card_that_was_read_in_part);
}
