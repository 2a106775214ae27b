#include "tests/support/driver.h"

/* Open MPI keeps memory to the end, which is no leak of ours. Shared memory is all that one machine needs. */
#define MPIRUN                                                                                               \
    "ASAN_OPTIONS=detect_leaks=0 mpirun --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 "   \
    "--mca btl self,vader -n "

START_TEST(ranks_give_the_single_process_answers) {
    static const char *const commands[] = {"index p", "query $P/{leuvenA,aloeL,left05,messi5}.jpg none.jpg",
                                           "pairs", "duplicates"};
    shell("mkdir p; cp $P/{leuvenB,aloeR,home,fruits,left0{1,2,3}}.jpg p; convert p/fruits.jpg -crop "
          "70%%+0+0 p/part.jpg; convert p/home.jpg -flop "
          "p/mirror.jpg; echo x > p/bad.jpg");
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        Result alone = shell("gyre %s --preset fast --format json --db alone.db", commands[i]);
        Result team = shell(MPIRUN "%d gyre-mpi %s --preset fast --format json -j1", _i, commands[i]);
        ck_assert_msg(*alone.out != '\0' && strcmp(team.out, alone.out) == 0, "%s gave: %.1500s", commands[i],
                      team.out);
        assert_contains(team.err, alone.err);
    }
    ck_assert_str_eq(shell("gyre check -q; ls").out, "alone.db\ngyre.db\np\n");
}

START_TEST(after_a_rank_dies_the_same_command_finishes_the_job) {
    shell("mkdir p; cp $P/*.jpg p; ls p | wc -l > count");
    Result died = attempt(MPIRUN "2 gyre-mpi index -j1 --preset thorough p &\n"
                                 "until sqlite3 -readonly gyre.db-shard-1 'SELECT files FROM state' "
                                 "2>/dev/null | grep -q '^[1-9]'; do sleep 0.02; done\n"
                                 "kill -KILL $(cat gyre.db-shard-1-lock); wait $!");
    ck_assert_int_ne(died.status, 0);
    shell("for s in gyre.db-shard-?; do sqlite3 $s 'SELECT path FROM files'; done | wc -l > done; test $(cat "
          "done) -lt $(cat count)");

    json_t *changes = item(records(MPIRUN "3 gyre-mpi index -j1 --preset fast --format json p"), 0);
    ck_assert_int_eq(whole(changes, "unchanged"),
                     whole(item(records("echo {\\\"n\\\": $(cat done)}"), 0), "n"));
    shell("test %d = $(cat count) && gyre check && ! ls gyre.db-*", whole(changes, "images"));
}

START_TEST(redirected_output_is_plain) {
    shell("cp $P/box.png $'a\\tb.png'; gyre index -q --preset fast .");
    static const char *const commands[] = {"query --preset fast $P/box.png", "list --format csv"};
    for (size_t i = 0; i < 2; i++) {
        ck_assert_str_eq(shell("unset NO_COLOR; TERM=xterm " MPIRUN "1 gyre-mpi %s", commands[i]).out,
                         shell("gyre %s", commands[i]).out);
    }
}

START_TEST(plain_gyre_does_not_load_mpi) {
    assert_lacks(shell("ldd $(command -v gyre)").out, "libmpi");
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, ranks_give_the_single_process_answers, 2, 4);
    tcase_add_test(tests, after_a_rank_dies_the_same_command_finishes_the_job);
    tcase_add_test(tests, redirected_output_is_plain);
    tcase_add_test(tests, plain_gyre_does_not_load_mpi);
}
