/* gyre tidy. What should be where is known from how the folders were made, and checked with find, diff and
 * md5sum. */
#include "base/memory.h"
#include "tests/support/driver.h"

#define FAULTY "ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD=" FAULTY_DISK " "
#define STATE "find p -type f -printf '%%p %%m %%T@ ' -exec md5sum {} \\; | sort"
#define TIDY "gyre tidy -q --preset fast --to out "

/* p/b has a copy of each shot in p/a, and a photo of its own. */
static const char *make_library(void) {
    return shell("mkdir -p p/a/trip p/b/trip; cp $P/{home.jpg,tree.avi} p/a/trip; cp $P/butterfly.jpg p/a\n"
                 "echo stars > p/a/trip/home.xmp; echo live > p/a/trip/home.MOV; cp -r p/a/* p/b; cp "
                 "$P/fruits.jpg p/b\n"
                 "chmod 400 p/b/trip/home.jpg; touch -d '2001-02-03 04:05:06.789' p/b/trip/*\n"
                 "gyre index -q --preset fast p; " STATE)
        .out;
}

static const char *files_in(const char *folder) {
    return shell("cd %s 2>/dev/null && find . -type f ! -name .gyre-journal -printf '%%P\\n' | LC_ALL=C sort "
                 "| xargs; true",
                 folder)
        .out;
}

static const char COPIES[] =
    "p/b/butterfly.jpg p/b/trip/home.MOV p/b/trip/home.jpg p/b/trip/home.xmp p/b/trip/tree.avi\n";

static const char *const DRIVES[] = {"", "OTHER_DRIVE=1", "OLD_DRIVE=1", "OTHER_DRIVE=1 OLD_DRIVE=1"};

START_TEST(the_plan_is_what_is_done_and_undo_restores_it) {
    const char *before = make_library();
    const char *plan = shell(TIDY "--format json p").out;
    ck_assert_str_eq(shell(STATE "; ls").out, shell("printf %%s '%s'; echo gyre.db; echo p", before).out);

    ck_assert_str_eq(shell("%s " FAULTY TIDY "--strict --apply --format json p", DRIVES[_i]).out, plan);
    ck_assert_str_eq(files_in("out"), COPIES);
    ck_assert_str_eq(files_in("p/b"), "fruits.jpg\n");
    ck_assert_str_eq(shell("stat -c '%%a %%y' out/p/b/trip/home.jpg | cut -c1-27").out,
                     "400 2001-02-03 04:05:06.789\n");
    ck_assert_str_eq(
        shell("gyre index -q . 2>&1; gyre list --under p/b | xargs -n1 basename; gyre list --under out").out,
        "fruits.jpg\n");
    assert_contains(shell("gyre index out/p 2>&1").out, "`gyre tidy` has moved surplus files there");

    shell("rm -r p/b/trip; cd /; %s " FAULTY "gyre tidy --strict --undo $OLDPWD/out", DRIVES[_i]);
    ck_assert_str_eq(shell(STATE "; ls -A out").out, before);
    ck_assert_int_eq(occurrences(shell("gyre list --under p/b").out, "\n"), 5);
}

START_TEST(a_copy_outside_the_path_stays_for_one_inside) {
    make_library();
    shell(TIDY "--apply p/a/trip");
    ck_assert_str_eq(files_in("out"), "trip/home.MOV trip/home.jpg trip/home.xmp trip/tree.avi\n");
    ck_assert_str_eq(shell(TIDY "--keep p/a --keep p/b --all").out, "");
    ck_assert_str_eq(file_name(item(records(TIDY "--keep p/b --all --format json"), 0), "keeper"),
                     "butterfly.jpg");
}

START_TEST(no_part_of_a_shot_is_left_alone) {
    make_library();
    assert_contains(shell(TIDY "--apply p/b/trip/home.jpg").err, "it belongs with 'home.MOV', which stays");
    assert_contains(shell(TIDY "--apply --min-size 1k p/b/trip").err,
                    "it belongs with 'home.MOV', which stays");
    ck_assert_str_eq(files_in("out"), "trip/tree.avi\n");

    /* A sidecar that is shared stays, and one with the whole name goes along. */
    shell("rm -r out p/*/trip; convert $P/baboon.jpg p/b/butterfly.png; for f in a b; do touch "
          "p/$f/butterfly{,.jpg}.xmp; "
          "done; touch p/b/._butterfly.jpg\n" TIDY "--apply p/b");
    ck_assert_str_eq(files_in("out"), "b/._butterfly.jpg b/butterfly.jpg b/butterfly.jpg.xmp\n");
}

START_TEST(nothing_is_overwritten) {
    const char *before = make_library();
    shell("mkdir -p out/p/b/trip; echo mine > out/p/b/trip/home.xmp; %s " FAULTY TIDY "--apply p",
          DRIVES[_i]);
    ck_assert_str_eq(files_in("out/p/b/trip"),
                     "again-2/home.MOV again-2/home.jpg again-2/home.xmp home.xmp tree.avi\n");
    shell("gyre tidy --undo out");
    ck_assert_str_eq(shell(STATE).out, before);
    ck_assert_str_eq(shell("cat out/p/b/trip/*").out, "mine\n");
}

START_TEST(undo_leaves_what_has_changed) {
    make_library();
    Result result = shell(TIDY "--apply p; echo more >> out/p/b/trip/home.xmp; echo new > p/b/butterfly.jpg; "
                               "gyre tidy --undo out");
    assert_contains(result.err, "it has changed since it was moved");
    assert_contains(result.err, "another file has taken its name");
    ck_assert_str_eq(files_in("out/p/b"), "butterfly.jpg trip/home.MOV trip/home.jpg trip/home.xmp\n");
    ck_assert_str_eq(shell("cat p/b/butterfly.jpg").out, "new\n");
    shell("rm p/b/butterfly.jpg; cp p/a/trip/home.xmp out/p/b/trip; gyre tidy --strict --undo out; diff -r "
          "p/a/trip p/b/trip");
}

/* Its size and time stay, so only reading it tells. */
START_TEST(a_keeper_that_rots_before_its_turn_keeps_its_copy) {
    make_library();
    shell("touch -r p/a/butterfly.jpg time; printf X | dd of=p/a/butterfly.jpg bs=1 seek=900 conv=notrunc; "
          "touch -r time p/a/butterfly.jpg");
    assert_contains(shell(TIDY "--apply p/b").err, "is missing or has changed");
    ck_assert_str_eq(files_in("p/b"), "butterfly.jpg fruits.jpg\n");
}

START_TEST(one_file_under_two_paths_is_put_back) {
    const char *before = make_library();
    Result result = shell("FILE_SEEN=$PWD/p/b/butterfly.jpg ALSO_AS=$PWD/p/a/butterfly.jpg " FAULTY TIDY
                          "--apply p/b/butterfly.jpg");
    assert_contains(result.err, "its keeper");
    assert_contains(result.err, "went with it");
    ck_assert_str_eq(shell(STATE).out, before);
}

START_TEST(a_full_disk_or_a_bad_copy_loses_nothing) {
    const char *before = make_library();
    assert_contains(shell("GARBLE=1 OTHER_DRIVE=1 " FAULTY TIDY "--apply p").err,
                    "its copy does not have the same bytes");
    ck_assert_str_eq(shell(STATE).out, before);
    static const int rooms[] = {100, 20000, 60000, 500000};
    for (size_t i = 0; i < COUNT_OF(rooms); i++) {
        refusal("No space left on device", "ROOM=%d OTHER_DRIVE=1 OLD_DRIVE=%zu " FAULTY TIDY "--apply p",
                rooms[i], i % 2);
        ck_assert_str_eq(shell("find p out -type f ! -name .gyre-journal | wc -l").out, "11\n");
    }
    shell(TIDY "--strict --apply p");
    ck_assert_str_eq(files_in("out"), COPIES);
    refusal("No space left on device", "ROOM=50000 OTHER_DRIVE=1 " FAULTY "gyre tidy --undo out");
    shell("gyre tidy --strict --undo out");
    ck_assert_str_eq(shell(STATE).out, before);
}

START_TEST(ctrl_c_ends_between_two_shots) {
    make_library();
    ck_assert_int_eq(attempt("DIE_AT=12 DIE_OF=15 OTHER_DRIVE=1 " FAULTY TIDY "--apply p").status, 128 + 15);
    ck_assert_str_eq(files_in("out"), "p/b/butterfly.jpg\n");
    shell("gyre duplicates --strict --preset fast; " TIDY "--strict --apply p");
    ck_assert_str_eq(files_in("out"), COPIES);
}

START_TEST(mistakes_move_nothing) {
    const char *before = make_library();
    refusal("it holds part of the library", "gyre tidy --to p/a --apply p/b");
    refusal("it holds part of the library", "gyre tidy --to . --apply p/b");
    refusal("cannot find 'p/archve'", TIDY "--keep p/archve --apply p");
    refusal("cannot tidy 'none'", TIDY "--apply p none");
    refusal("say what to tidy", TIDY "--apply");
    refusal("add --to FOLDER", "gyre tidy p");
    refusal("has no journal", "gyre tidy --undo p");
    refusal("journal", "touch file; gyre tidy --to file --apply p");
    ck_assert_str_eq(shell(STATE).out, before);
    refusal("another `gyre tidy`", TIDY "--apply p; flock out/.gyre-journal gyre tidy --undo out");
    refusal("is damaged", "sed -i 1s/begin/b3gin/ out/.gyre-journal; gyre tidy --undo out");
    ck_assert_str_eq(files_in("out"), COPIES);
}

START_TEST(a_sidecar_is_not_its_own_equal) {
    shell("mkdir p; cp $P/home.jpg p; cp $P/home.jpg p/home.jpeg; echo stars > p/home.jpeg.xmp\n"
          "cp $P/fruits.jpg p; cp $P/fruits.jpg p/fruits.1.jpg; echo old > p/fruits.xmp; echo new > "
          "p/fruits.1.xmp\n" TIDY "--apply p");
    ck_assert_str_eq(files_in("out"), "p/home.jpg\n");
}

START_TEST(a_link_is_no_copy_of_a_sidecar) {
    make_library();
    shell("ln -sf ../../b/trip/home.xmp p/a/trip; " TIDY "--keep p/a --apply p");
    ck_assert_str_eq(shell("cat p/a/trip/home.xmp").out, "stars\n");
    ck_assert_str_eq(files_in("out"), "p/b/butterfly.jpg p/b/trip/tree.avi\n");
}

START_TEST(a_long_sidecar_is_compared_to_its_end) {
    make_library();
    shell("for f in a b; do seq 30000 | tee p/$f/butterfly.xmp > p/$f/trip/home.xmp; echo $f >> "
          "p/$f/trip/home.xmp; done\n" TIDY "--apply p");
    ck_assert_str_eq(files_in("out"), "p/b/butterfly.jpg p/b/butterfly.xmp p/b/trip/tree.avi\n");
}

/* A mount ends with its namespace. Where none may be made, there is nothing to test. */
START_TEST(undo_waits_for_an_unplugged_drive) {
    if (attempt("mkdir usb; unshare -rm mount -t tmpfs none usb").status != 0) {
        return;
    }
    make_library();
    shell("unshare -rm sh -ec 'mount -t tmpfs none usb; cp -r p/a/* usb; " TIDY "--apply usb'");
    assert_contains(shell("gyre tidy --undo out").err, "its drive seems to be unplugged");
    ck_assert_str_eq(files_in("usb"), "\n");
    /* The first mount takes the number that the drive had. */
    shell("mkdir other; unshare -rm sh -ec 'mount -t tmpfs none other; mount -t tmpfs none usb\n"
          "gyre tidy --strict --undo out; diff -r p/a usb'");
}

START_TEST(an_archive_that_is_not_indexed_is_pointed_out) {
    make_library();
    assert_contains(shell("gyre remove p/a; " TIDY "--keep p/a p/b").err, "has no file in 'p/a'");
    shell(TIDY "--strict --keep p/a p");
}

START_TEST(a_folder_with_other_files_is_pointed_out) {
    make_library();
    shell("mkdir -p out/new; " TIDY "--strict p");
    assert_contains(shell("cp $P/box.png out/new; " TIDY "p").err, "'out' has other files");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, the_plan_is_what_is_done_and_undo_restores_it, 0, COUNT_OF(DRIVES));
    tcase_add_test(tests, a_copy_outside_the_path_stays_for_one_inside);
    tcase_add_test(tests, no_part_of_a_shot_is_left_alone);
    tcase_add_loop_test(tests, nothing_is_overwritten, 0, 2);
    tcase_add_test(tests, undo_leaves_what_has_changed);
    tcase_add_test(tests, a_keeper_that_rots_before_its_turn_keeps_its_copy);
    tcase_add_test(tests, one_file_under_two_paths_is_put_back);
    tcase_add_test(tests, a_full_disk_or_a_bad_copy_loses_nothing);
    tcase_add_test(tests, ctrl_c_ends_between_two_shots);
    tcase_add_test(tests, mistakes_move_nothing);
    tcase_add_test(tests, a_sidecar_is_not_its_own_equal);
    tcase_add_test(tests, a_link_is_no_copy_of_a_sidecar);
    tcase_add_test(tests, a_long_sidecar_is_compared_to_its_end);
    tcase_add_test(tests, undo_waits_for_an_unplugged_drive);
    tcase_add_test(tests, an_archive_that_is_not_indexed_is_pointed_out);
    tcase_add_test(tests, a_folder_with_other_files_is_pointed_out);
}
