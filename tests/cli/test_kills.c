#include "tests/support/driver.h"

START_TEST(kills_lose_nothing) {
    ck_assert_str_eq(shell(SOURCE "tests/cli/kills.sh $P 6").out, "6 kills\n");
}

START_TEST(kills_of_tidy_lose_nothing) {
    ck_assert_str_eq(shell(SOURCE "tests/cli/tidy_kills.sh $P " FAULTY_DISK " 200").out, "200 kills\n");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_test(tests, kills_lose_nothing);
    tcase_add_test(tests, kills_of_tidy_lose_nothing);
}
