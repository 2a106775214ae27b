/* The number of threads on a host with 64 processors, under the limits of a cgroup. */
#include "tests/support/driver.h"

#include <stdlib.h>

static const struct {
    const char *groups, *limits, *flags;
    int threads;
} CASES[] = {
    {"0::/", "echo 'max 100000' > cpu.max; echo max > memory.max", "", 64},
    {"0::/", "echo '250000 100000' > cpu.max", "", 3},
    {"0::/", "echo '250000 100000' > cpu.max", "-j5", 5},
    {"0::/pod/box",
     "mkdir -p pod/box; echo '800000 100000' > pod/box/cpu.max; echo '200000 100000' > pod/cpu.max", "", 2},
    {"0::/", "echo $((512 << 20)) > memory.max", "", 4},
    {"4:cpu,cpuacct:/docker/f00",
     "mkdir cpu,cpuacct; cd $_; echo 150000 > cpu.cfs_quota_us; echo 50000 > cpu.cfs_period_us", "", 3},
    {"4:cpu:/\\n3:memory:/",
     "mkdir cpu memory; echo -1 > cpu/cpu.cfs_quota_us; echo 100000 > cpu/cpu.cfs_period_us;"
     " echo $((256 << 20)) > memory/memory.limit_in_bytes",
     "", 2}};

START_TEST(the_threads_fit_the_cgroup) {
    shell("mkdir -p p proc/self sys/fs/cgroup; printf '%s\\n' > proc/self/cgroup; cd sys/fs/cgroup; %s",
          CASES[_i].groups, CASES[_i].limits);
    /* OpenMP itself reports the size of each team. */
    Result result = shell("unset OMP_NUM_THREADS; cp $P/box.png p\n" ON_OTHER_HOST
                          "PROCESSORS=64 CGROUPS=$PWD OMP_DISPLAY_AFFINITY=true OMP_AFFINITY_FORMAT=%%N "
                          "gyre index -q --preset fast %s p 2>&1 | sort -n | tail -1",
                          CASES[_i].flags);
    ck_assert_int_eq(strtol(result.out, NULL, 10), CASES[_i].threads);
}

void add_tests(TCase *tests) {
    use_scratch_folder(tests);
    tcase_add_loop_test(tests, the_threads_fit_the_cgroup, 0, sizeof CASES / sizeof *CASES);
}
