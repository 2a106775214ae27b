#include "tests/support/driver.h"

#include <stdlib.h>

/* Open MPI keeps memory to the end, which is no leak of ours. Shared memory is all that one machine needs. */
#define MPIRUN                                                                                               \
    "ASAN_OPTIONS=detect_leaks=0 mpirun --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 "   \
    "--mca btl self,vader -n "

#define SMALL " --preset fast --format json -j1"

static void make_photos(void) {
    shell(
        "mkdir p; cp $P/{leuvenB,aloeR,home,fruits,left0{1,2,3}}.jpg p; convert p/fruits.jpg -crop 70%%+0+0 "
        "p/part.jpg\nconvert p/home.jpg -flop p/mirror.jpg; echo x > p/bad.jpg");
}

static void expect_as_alone(const char *launcher, const char *command) {
    Result alone = shell("gyre %s" SMALL " --db alone.db", command);
    Result ranks = shell("%s $(command -v gyre-mpi) %s" SMALL, launcher, command);
    ck_assert_msg(*alone.out != '\0' && strcmp(ranks.out, alone.out) == 0, "%s gave: %.1500s", command,
                  ranks.out);
    assert_contains(ranks.err, alone.err);
}

#define QUERY "query $P/{leuvenA,aloeL,left05,messi5}.jpg none.jpg"

static const struct {
    const char *launcher, *indexing;
} TEAMS[] = {{MPIRUN "3", "index p"}, {MPIRUN "4", "index --shards 5 p"}};

START_TEST(ranks_give_the_single_process_answers) {
    const char *const commands[] = {TEAMS[_i].indexing, (QUERY " --also more.db"), "pairs", "duplicates",
                                    "remove p/home.jpg"};
    make_photos();
    shell("gyre index --db more.db" SMALL " $P/left04.jpg");
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        expect_as_alone(TEAMS[_i].launcher, commands[i]);
    }
    ck_assert_str_eq(shell("gyre check -q; ls | grep -v -- -shards").out, "alone.db\ngyre.db\nmore.db\np\n");
}

START_TEST(ranks_on_two_networks_fill_and_search_shards) {
    static const char launcher[] =
        "ASAN_OPTIONS=detect_leaks=0 unshare -rnu " SOURCE "tests/cli/two_machines.sh";
    if (attempt("unshare -rnu true").status != 0) {
        return; /* this user may make no namespace */
    }
    ck_assert_str_eq(shell("%s hostname | sort | xargs", launcher).out, "far far near near\n");
    make_photos();
    expect_as_alone(launcher, "index --shards 4 p");
    expect_as_alone(launcher, QUERY);
}

static const struct {
    const char *flag, *second, *all;
} DEATHS[] = {{"", "gyre.db-shard-1", "gyre.db-shard-?"},
              {"--shards 2", "gyre.db-shards/2.db", "gyre.db-shards/?.db"}};

/* A writer keeps others out of its file, so what it has committed is read from a copy. */
START_TEST(after_a_rank_dies_the_same_command_finishes_the_job) {
    shell("mkdir p; cp $P/*.jpg p; ls p | wc -l > count");
    Result died = attempt("s=%s\n" MPIRUN "2 gyre-mpi index -j1 --preset thorough %s p &\n"
                          "until rm -f c c-*; cp $s c && cp $s-wal c-wal && sqlite3 c 'SELECT files FROM "
                          "state' | grep -q '^[1-9]'\n"
                          "do sleep 0.02; done 2>/dev/null; kill -KILL $(cat $s-lock); wait $!",
                          DEATHS[_i].second, DEATHS[_i].flag);
    ck_assert_int_ne(died.status, 0);
    long done = strtol(shell("for s in %s; do rm -f c c-*; cp $s c; cp $s-wal c-wal; sqlite3 c 'SELECT path "
                             "FROM files'; done | wc -l",
                             DEATHS[_i].all)
                           .out,
                       NULL, 10);

    json_t *changes = item(records(MPIRUN "3 gyre-mpi index" SMALL " p"), 0);
    ck_assert(done > 0 && done < whole(changes, "images"));
    ck_assert_int_eq(whole(changes, "unchanged"), done);
    shell("test %d = $(cat count) && gyre check && ! find . -name '*db-*' -type f | grep .",
          whole(changes, "images"));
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
    tcase_add_loop_test(tests, ranks_give_the_single_process_answers, 0, 2);
    tcase_add_test(tests, ranks_on_two_networks_fill_and_search_shards);
    tcase_add_loop_test(tests, after_a_rank_dies_the_same_command_finishes_the_job, 0, 2);
    tcase_add_test(tests, redirected_output_is_plain);
    tcase_add_test(tests, plain_gyre_does_not_load_mpi);
}
