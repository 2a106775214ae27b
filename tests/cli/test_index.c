#include "tests/support/driver.h"

static json_t *index_folder(void) {
    return item(records("gyre index --preset fast --format json photos"), 0);
}

static void index_four(void) {
    shell("mkdir -p photos/sub; cp $P/{home,butterfly}.jpg photos; cp $P/{messi5,board}.jpg photos/sub");
    ck_assert_int_eq(whole(index_folder(), "added"), 4);
}

static json_t *best_hit(const char *name) {
    return item(records("gyre query --preset fast --format json $P/%s", name), 0);
}

static int image_count(void) {
    return whole(item(records("gyre info --format json"), 0), "images");
}

START_TEST(the_index_is_one_file_with_an_application_id_and_a_version) {
    index_four();
    json_t *info = item(records("gyre info --format json"), 0);
    ck_assert_int_eq(whole(info, "images"), 4);
    ck_assert_int_eq(whole(info, "features"), 4 * 224);
    ck_assert_int_eq(whole(info, "format_version"), 2);
    ck_assert_str_eq(shell("ls").out, "gyre.db\nphotos\n");
    /* SQLite's header has the user version at byte 60, and the application id at 68. */
    ck_assert_str_eq(shell("od -An -j60 -N4 -tx1 gyre.db; head -c72 gyre.db | tail -c4").out,
                     " 00 00 00 02\nGyre");
}

START_TEST(known_content_is_never_extracted_again) {
    index_four();
    shell("touch photos/home.jpg; mv photos/sub photos/moved; cp photos/butterfly.jpg photos/copy.jpg");
    shell("printf '[extract]\\nmax_features = 7\\n' > few.ini");
    json_t *changes = item(records("gyre index --preset few.ini --format json photos"), 0);
    ck_assert_int_eq(whole(changes, "unchanged"), 2);
    ck_assert_int_eq(whole(changes, "moved"), 2);
    ck_assert_int_eq(whole(changes, "added"), 1);
    ck_assert_int_eq(whole(changes, "removed"), 0);
    ck_assert_int_eq(whole(item(records("gyre info --format json"), 0), "features"), 4 * 224);
    assert_contains(text(best_hit("board.jpg"), "image"), "/photos/moved/board.jpg");
}

START_TEST(changed_and_deleted_files_are_picked_up) {
    index_four();
    shell("cp $P/fruits.jpg photos/home.jpg; rm -r photos/sub");
    json_t *changes = index_folder();
    ck_assert_int_eq(whole(changes, "updated"), 1);
    ck_assert_int_eq(whole(changes, "removed"), 2);
    ck_assert_int_eq(image_count(), 2);
    ck_assert_str_eq(file_name(best_hit("fruits.jpg"), "image"), "home.jpg");
    ck_assert(!truth(best_hit("home.jpg"), "verified"));
    ck_assert(!truth(best_hit("board.jpg"), "verified"));
}

START_TEST(two_files_may_swap_names) {
    index_four();
    shell("cd photos; mv home.jpg x; mv butterfly.jpg home.jpg; mv x butterfly.jpg");
    ck_assert_int_eq(whole(index_folder(), "updated"), 2);
    ck_assert_str_eq(file_name(best_hit("home.jpg"), "image"), "butterfly.jpg");
    ck_assert_str_eq(file_name(best_hit("butterfly.jpg"), "image"), "home.jpg");
}

START_TEST(an_unplugged_drive_does_not_empty_the_index) {
    index_four();
    shell("mv photos away");
    refusal("plugged in", "gyre index photos");
    assert_contains(shell("mkdir photos; gyre index photos").err, "kept 4 missing files");
    ck_assert_int_eq(image_count(), 4);
    shell("rmdir photos; mv away photos");
    ck_assert_int_eq(whole(index_folder(), "unchanged"), 4);
}

START_TEST(an_unreadable_file_gets_one_warning_and_the_run_goes_on) {
    shell(
        "mkdir photos; cp $P/home.jpg photos; echo nonsense > photos/bad.jpg; echo notes > photos/notes.txt");
    Result result = shell("gyre index photos");
    ck_assert_int_eq(occurrences(result.err, "\n"), 1);
    assert_contains(result.err, "bad.jpg': not an image");
    ck_assert_int_eq(image_count(), 1);
    refusal("--strict", "gyre index --strict photos");
}

START_TEST(remove_forgets_files_and_folders_and_leaves_them_on_disk) {
    index_four();
    shell("mkdir photos/sub2; cp $P/fruits.jpg photos/sub2; gyre index photos");
    Result result = shell("gyre remove photos/sub/ ./photos/../photos/home.jpg elsewhere ''");
    assert_contains(result.out, "3 removed");
    assert_contains(result.err, "skipped 'elsewhere'");
    ck_assert_uint_eq(json_array_size(records("gyre query --format json photos/sub/board.jpg")), 2);
    shell("test -f photos/home.jpg && gyre remove photos");
    assert_contains(shell("gyre query photos/home.jpg").err, "the index is empty");
    ck_assert_int_eq(whole(index_folder(), "added"), 5);
    ck_assert(truth(best_hit("home.jpg"), "verified"));
}

START_TEST(an_index_that_grows_a_few_at_a_time_finds_every_image) {
    static const char *const names[] = {"home",    "butterfly",    "messi5",       "board",
                                        "fruits",  "baboon",       "aero1",        "building",
                                        "leuvenA", "squirrel_cls", "starry_night", "aloeL"};
    shell("mkdir photos; printf '[extract]\\nmax_pixels=90000\\ndouble_below=0\\n[search]\\nshortlist=2\\n' "
          "> two.ini");
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        shell("cp $P/%s.jpg photos; gyre index --preset two.ini photos", names[i]);
        shell("convert $P/%s.jpg -resize 400x -rotate 20 -gravity center -crop 70%%x70%%+0+0 q%02zu.jpg",
              names[i], i);
        json_t *hits = records("gyre query --preset two.ini --top 1 --format json q*.jpg");
        for (size_t k = 0; k <= i; k++) {
            assert_contains(file_name(item(hits, k), "image"), names[k]);
            ck_assert(truth(item(hits, k), "verified"));
        }
    }
}

START_TEST(a_missing_index_says_how_to_make_one) {
    refusal("cannot open index 'trip.db': no such file; create it with `gyre index --db trip.db FOLDER`",
            "gyre info --db trip.db");
    refusal("cannot read 'nowhere'", "gyre index nowhere");
    ck_assert_str_eq(shell("ls").out, "");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, the_index_is_one_file_with_an_application_id_and_a_version);
    tcase_add_test(tests, known_content_is_never_extracted_again);
    tcase_add_test(tests, changed_and_deleted_files_are_picked_up);
    tcase_add_test(tests, two_files_may_swap_names);
    tcase_add_test(tests, an_unplugged_drive_does_not_empty_the_index);
    tcase_add_test(tests, an_unreadable_file_gets_one_warning_and_the_run_goes_on);
    tcase_add_test(tests, remove_forgets_files_and_folders_and_leaves_them_on_disk);
    tcase_add_test(tests, an_index_that_grows_a_few_at_a_time_finds_every_image);
    tcase_add_test(tests, a_missing_index_says_how_to_make_one);
}
