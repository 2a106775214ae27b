/* Photo folders as they are. */
#include "tests/support/driver.h"

#include <stdlib.h>

/* Root may read and write anything, so it gives that up for the command. The copy lets anyone run the binary.
 */
#define AS_USER                                                                                              \
    "cp \"$(command -v gyre)\" ..; as_user() { if ((EUID == 0)); then setpriv --reuid=65534 --regid=65534 "  \
    "--clear-groups \"$@\";"                                                                                 \
    " else \"$@\"; fi; }; as_user ../gyre "

static void draw_photos(void) {
    shell("mkdir p; cd p; " COPY_DRAWINGS);
}

START_TEST(loops_end_and_pipes_do_not_hang) {
    draw_photos();
    shell("mkdir p/sub other; cp p/d.jpg other/e.jpg; cp p/d.jpg outside.jpg; ln -s .. p/sub/up; ln -s ../.. "
          "p/sub/top; ln -s self p/self\n"
          "ln -s ../other p/other; ln -s ../p other/back; mkfifo p/pipe p/pipe.jpg; ln -s /dev/zero p/zero; "
          "ln -s gone p/gone.jpg");
    Result result = shell("timeout 60 gyre index --format json p p/sub ./p/");
    ck_assert_int_eq(whole(item(parse_lines(result.out), 0), "images"), 5);
    ck_assert_int_eq(occurrences(result.err, "\n"), 2);
    refusal("a pipe or a device", "timeout 60 gyre query p/pipe.jpg");
}

START_TEST(clutter_makes_no_noise_and_undecodable_raw_files_make_one_line) {
    draw_photos();
    shell("cd p; for f in .DS_Store ._a.jpg Thumbs.db a.xmp a.jpg.json a.AAE desktop.ini; do echo x > $f; "
          "done; mkdir .thumbnails\n"
          "cp a.jpg .thumbnails; touch empty.txt");
    ck_assert_str_eq(shell("cd p; gyre index --strict . && gyre index --strict .").err, "");
    Result result = shell("cd p; echo sensor > 1.NEF; cp 1.NEF 2.dng; cp $P/tree.avi .; gyre index .");
    ck_assert_int_eq(occurrences(result.err, "\n"), 1);
    assert_contains(result.err, "cannot decode 2 camera RAW files");
    assert_contains(result.out, "holds 4 images");
}

START_TEST(odd_names_stay_text_in_every_format) {
    static const char *const names[] = {"-a b.jpg",
                                        "=SUM(1),\"x\".jpg",
                                        "new\nline.jpg",
                                        "<img src=x onerror='y'>&.jpg",
                                        "\033[31mred\a.jpg",
                                        "\xff\xfe.jpg",
                                        "'); DROP TABLE files;--%s.jpg",
                                        "[0].jpg"};
    draw_photos();
    const char *bytes = shell("stat -c %%s p/a.jpg; cat p/a.jpg").out;
    char *start = NULL;
    size_t size = strtoul(bytes, &start, 10);
    for (size_t i = 0; i < 8; i++) {
        write_file(names[i], start + 1, size);
    }
    shell("mv p ..; gyre index --db ../a.db -- *");

    static const char *const commands[] = {"query --db ../a.db --html ../page.html",
                                           "duplicates --db ../a.db --html ../page.html"};
    for (size_t i = 0; i < 2; i++) {
        const char *shown = shell("gyre %s -- *; cat ../page.html", commands[i]).out;
        assert_lacks(shown, "\033");
        assert_lacks(shown, "\xff");
        assert_lacks(shown, "new\nline");
        assert_lacks(strstr(shown, "<!doctype"), "<img");
    }
    shell("set -e; gyre query --db ../a.db --format json -- * > ../json; gyre query --db ../a.db --format "
          "csv -- * > ../csv\n"
          "/usr/bin/python3 -c '\nimport csv, json, os\n"
          "hits = [json.loads(line) for line in open(\"../json\")]\n"
          "rows = list(csv.DictReader(open(\"../csv\", newline=\"\", errors=\"surrogateescape\")))\n"
          "assert len(hits) == len(rows) == 64 and {hit[\"query\"] for hit in hits} == set(os.listdir())\n"
          "assert all(os.path.isfile(each[key]) for each in hits + rows for key in (\"query\", \"image\"))\n"
          "assert not any(row[\"query\"][0] in \"=-\" for row in rows)'");
    ck_assert_str_eq(shell("gyre duplicates --db ../a.db -0 | xargs -0 rm; ls -b | wc -l").out, "1\n");
}

START_TEST(what_cannot_be_read_gets_a_warning_and_stays_indexed) {
    draw_photos();
    Result result = shell(
        "mkdir p/sub; mv p/d.jpg p/sub; gyre index p; chmod 777 . gyre.db; chmod 0 p/a.jpg p/sub; " AS_USER
        "index p");
    ck_assert_int_eq(occurrences(result.err, "Permission denied"), 2);
    ck_assert_int_eq(occurrences(result.out, "holds 4 images"), 2);
}

START_TEST(files_that_vanish_or_change_during_the_run_get_a_warning_each) {
    /* The warning about the first file shows that the walk is over. */
    Result result = shell("mkdir p; echo x > p/0.jpg; cp $P/left*.jpg $P/right*.jpg p; cp $P/home.jpg "
                          "p/y.jpg; cp $P/home.jpg p/z.jpg\n"
                          "gyre index -j1 p 2>&1 | (read -r; rm p/y.jpg; echo more >> p/z.jpg; cat)");
    assert_contains(result.out, "y.jpg': No such file");
    assert_contains(result.out, "z.jpg': it changed during the run");
    assert_contains(shell("gyre index p").out, "1 added");
}

START_TEST(an_index_works_from_elsewhere_and_on_read_only_media) {
    draw_photos();
    shell("mkdir 'my ?#%%41'; gyre index --db 'my ?#%%41/a.db' p; chmod -R a-w my*; mkdir elsewhere");
    assert_contains(shell("cd elsewhere; " AS_USER "duplicates --db ../my*/a.db").out, "/p/b.jpg");
    refusal("cannot write index", AS_USER "index --db my*/a.db p");
    ck_assert_str_eq(shell("ls my*").out, "a.db\n");
}

START_TEST(a_moved_folder_is_not_extracted_again) {
    draw_photos();
    shell("mkdir drive; mv p drive; gyre index --db drive/a.db drive/p; mv drive mounted");
    assert_contains(
        text(item(records("gyre query --db mounted/a.db --format json mounted/p/d.jpg"), 0), "image"),
        "/mounted/p/d.jpg");
    ck_assert_int_eq(
        whole(item(records("gyre index --db mounted/a.db --format json mounted/p"), 0), "unchanged"), 4);
    json_t *changes =
        item(records("cp -r mounted/p q; rm -r mounted/p; gyre index --db mounted/a.db --format json q"), 0);
    ck_assert(whole(changes, "moved") == 4 && whole(changes, "images") == 4);
}

START_TEST(folders_past_the_depth_limit_are_named) {
    shell("d=p$(printf '/d%%.0s' $(seq 258)); mkdir -p $d; cp $P/home.jpg $d");
    assert_contains(shell("gyre index p").err, "more than 256 folders deep");
    refusal("over the limit of 1 GiB", "cp $P/home.jpg a.jpg; truncate -s 2G a.jpg; gyre extract a.jpg");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, loops_end_and_pipes_do_not_hang);
    tcase_add_test(tests, clutter_makes_no_noise_and_undecodable_raw_files_make_one_line);
    tcase_add_test(tests, odd_names_stay_text_in_every_format);
    tcase_add_test(tests, what_cannot_be_read_gets_a_warning_and_stays_indexed);
    tcase_add_test(tests, files_that_vanish_or_change_during_the_run_get_a_warning_each);
    tcase_add_test(tests, an_index_works_from_elsewhere_and_on_read_only_media);
    tcase_add_test(tests, a_moved_folder_is_not_extracted_again);
    tcase_add_test(tests, folders_past_the_depth_limit_are_named);
}
