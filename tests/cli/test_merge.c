#include "tests/support/driver.h"

#define ANSWERS "gyre query --preset fast --format json $P/{leuvenA,aloeL}.jpg --db "

START_TEST(merged_indexes_answer_as_one_built_in_one_go) {
    shell("mkdir a b; cp $P/{leuvenB,home,fruits}.jpg a; cp $P/{aloeR,board,fruits,messi5}.jpg b; "
          "F='--preset fast'\n"
          "gyre index $F --db a.db a; gyre index $F --db b.db b; gyre index $F --db whole.db a b; rm -r a b; "
          "cp b.db b.before");
    ck_assert_int_eq(whole(item(records("gyre merge --format json b.db a.db"), 0), "added"), 7);
    ck_assert(strcmp(shell(ANSWERS "gyre.db").out, shell(ANSWERS "whole.db").out) == 0);
    ck_assert_int_eq(whole(item(records("gyre merge --format json a.db"), 0), "unchanged"), 3);
    shell("gyre check && cmp b.db b.before && gyre merge --db a.db b.db && gyre check --db a.db");
    ck_assert_int_eq(occurrences(shell(ANSWERS "a.db").out, "\"verified\":true"), 2);
}

START_TEST(of_two_contents_for_one_path_the_later_stays) {
    shell("cp $P/home.jpg x.jpg; touch -d 2020-01-01 x.jpg; gyre index --db old.db x.jpg; cp $P/fruits.jpg "
          "x.jpg; gyre index --db new.db x.jpg");
    assert_contains(shell("gyre merge --db 1.db old.db new.db; gyre merge --db 2.db new.db old.db").err,
                    "has other content");
    ck_assert_int_eq(
        occurrences(shell("for d in 1 2; do gyre query --db $d.db $P/fruits.jpg; done").out, " match "), 2);
    assert_contains(shell("gyre merge --db 1.db 1.db").err, "it is the index that the others are added to");
    refusal("cannot open index 'none.db'", "gyre merge none.db");
}

START_TEST(a_second_search_for_pairs_or_copies_does_only_the_new_work) {
    /* Comparing the old images again would stumble on their missing features. */
    shell(
        "mkdir p; cd p; " COPY_DRAWINGS "; cd ..; gyre duplicates p > copies; gyre pairs > pairs\n"
        "sqlite3 gyre.db 'DELETE FROM features'; gyre duplicates | cmp - copies && gyre pairs | cmp - pairs");
    refusal("is damaged", "gyre pairs --top 99");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, merged_indexes_answer_as_one_built_in_one_go);
    tcase_add_test(tests, of_two_contents_for_one_path_the_later_stays);
    tcase_add_test(tests, a_second_search_for_pairs_or_copies_does_only_the_new_work);
}
