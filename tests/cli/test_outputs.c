/* Which files an output may replace. */
#include "tests/support/driver.h"

#define FOREIGN "not marked as a file that Gyre wrote; choose another name, or add --force"
#define EDITED "changed since Gyre wrote it; choose another name, or add --force"

static void index_drawings(void) {
    shell("mkdir p; (cd p; " COPY_DRAWINGS "); gyre index p; printf '1\\n0\\n2\\n' > h.txt");
}

/* A command, and a file that it writes. */
static const char *const OUTPUTS[][2] = {{"recolor p/a.jpg $P/orange.jpg -o out.jpg", "out.jpg"},
                                         {"match --preset fast p/a.jpg p/b.jpg --draw out.jpg", "out.jpg"},
                                         {"transport h.txt h.txt --plot out.svg", "out.svg"},
                                         {"query p/a.jpg --html out.xmp", "out.xmp"},
                                         {"pairs --pair-list out.txt", "out.txt"},
                                         {"pairs --openmvg out.txt", "out.txt"},
                                         {"pairs --colmap out", "out/matches.txt"},
                                         {"pairs --colmap out", "out/features/a.jpg.txt"},
                                         {"pairs --colmap-db out.db", "out.db"},
                                         {"backup out.db", "out.db"}};

static void expect_only_its_own_to_be_replaced(const char *command, const char *file) {
    refusal(FOREIGN, "rm -rf out*; mkdir -p out/features; echo mine > %s; gyre %s", file, command);
    ck_assert_str_eq(shell("cat %s", file).out, "mine\n");
    shell("gyre %s --force && gyre %s", command, command);
    refusal(EDITED, "echo edit >> %s; cp %s before; gyre %s", file, file, command);
    shell("cmp %s before", file);
}

START_TEST(an_output_replaces_only_what_gyre_wrote_and_nobody_changed) {
    index_drawings();
    for (size_t i = 0; i < sizeof OUTPUTS / sizeof *OUTPUTS; i++) {
        expect_only_its_own_to_be_replaced(OUTPUTS[i][0], OUTPUTS[i][1]);
    }
    ck_assert_str_eq(shell("find . -name '.gyre*'").out, "");

    /* Neither a file from mktemp, nor a touch, nor COLMAP's change to the header is an edit. */
    shell(
        ": > new.html; gyre duplicates --html new.html && touch new.html && gyre duplicates --html new.html");
    shell(
        "gyre pairs --colmap-db c.db && sqlite3 c.db 'PRAGMA journal_mode = WAL; PRAGMA user_version = 3900;"
        " CREATE UNIQUE INDEX IF NOT EXISTS index_name ON images(name)' && gyre pairs --colmap-db c.db");
    refusal(EDITED,
            "sqlite3 c.db 'PRAGMA journal_mode = WAL' '.dbconfig no_ckpt_on_close on' 'DELETE FROM matches'\n"
            "gyre pairs --colmap-db c.db");

    ck_assert_int_eq(setenv("NO_ATTRIBUTES", "1", 1), 0);
    refusal(EDITED, ON_OTHER_HOST "gyre duplicates --html x.html && gyre duplicates --html x.html || exit 1\n"
                                  "ls .gyre-seal-* && echo edit >> x.html && gyre duplicates --html x.html");
}

START_TEST(an_edited_hugin_project_stays) {
    shell("mkdir p; convert $P/building.jpg -crop 450x400+0+0 p/a.jpg; convert $P/building.jpg -crop "
          "450x400+250+0 p/b.jpg\n"
          "gyre index --preset fast p");
    expect_only_its_own_to_be_replaced("pairs --preset fast --hugin out", "out/panorama-1.pto");
}

START_TEST(names_that_clash_are_refused_before_any_work) {
    static const char *const cases[][2] = {
        {"duplicates p --db new.db --html new.db --force", "as the index"},
        {"duplicates p --db new.db --html ./new.db-wal", "as part of the index"},
        {"pairs p --db new.db --hugin new.db", "as the index"},
        {"pairs p --html x --pair-list p/../x", "--pair-list and --html would both write"},
        {"pairs p --html x --hugin x/projects", "--html and --hugin would both write"},
        {"pairs p --colmap x --openmvg x/matches.txt", "--openmvg and --colmap would both write"},
        {"pairs p --html ../x > ../x", "--html and standard output would both write"},
        {"duplicates p --html --similar", "--html needs a value, but the flag --similar follows it"},
        {"duplicates p --db -q", "--db needs a value, but the flag -q follows it"},
        {"recolor p/a.jpg p/b.jpg -o p/a.jpg --force", "it is an input"}};
    shell("mkdir p; cd p; " COPY_DRAWINGS);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        refusal(cases[i][1], "gyre %s", cases[i][0]);
    }
    ck_assert_str_eq(shell("ls -A").out, "p\n");

    shell("gyre pairs p --html=--odd --pair-list -list.txt --colmap both --hugin both && test -s ./--odd -a "
          "-s ./-list.txt");
    shell("gyre pairs --html /dev/null --pair-list /dev/null");
    refusal("as part of the index", "gyre backup gyre.db-wal --force");
    refusal("it is a folder", "gyre backup p");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, an_output_replaces_only_what_gyre_wrote_and_nobody_changed);
    tcase_add_test(tests, an_edited_hugin_project_stays);
    tcase_add_test(tests, names_that_clash_are_refused_before_any_work);
}
