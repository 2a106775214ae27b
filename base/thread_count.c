#include "base/thread_count.h"

#include "base/path.h"

#include <limits.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A thread needs about 20 MB for features. The rest is for a camera's photo in a format that is held whole.
 */
static const double BYTES_A_THREAD = 128 << 20;

enum { LINE_SIZE = 2 * PATH_MAX };

/* The number at `place`, from 0, on a file's first line. Infinite if it is missing, "max" or -1. */
static double read_limit(const char *folder, const char *name, int place) {
    char text[LINE_SIZE + 32];
    snprintf(text, sizeof text, "%s/%s", folder, name);
    FILE *file = fopen(text, "re");
    if (file == NULL) {
        return INFINITY;
    }
    char *next = fgets(text, sizeof text, file);
    fclose(file);
    long long number = 0;
    for (int i = 0; next != NULL && i <= place; i++) {
        number = strtoll(next, &next, 10);
    }
    return number > 0 ? (double)number : INFINITY;
}

static double processors_in(double quota, double period) {
    return isfinite(period) ? ceil(quota / period) : INFINITY;
}

/* A group has the files of cgroup version 2, or those of one controller of version 1. */
static double threads_in_group(const char *folder) {
    double processors = fmin(
        processors_in(read_limit(folder, "cpu.max", 0), read_limit(folder, "cpu.max", 1)),
        processors_in(read_limit(folder, "cpu.cfs_quota_us", 0), read_limit(folder, "cpu.cfs_period_us", 0)));
    double bytes = fmin(fmin(read_limit(folder, "memory.max", 0), read_limit(folder, "memory.high", 0)),
                        read_limit(folder, "memory.limit_in_bytes", 0));
    return fmin(processors, floor(bytes / BYTES_A_THREAD));
}

/* The limits of the groups above hold too. A container may have its own group mounted as the root, and then
 * only the root exists of this path. */
static double threads_in_hierarchy(const char *controllers, char *group) {
    double threads = INFINITY;
    do {
        char folder[LINE_SIZE];
        snprintf(folder, sizeof folder, "/sys/fs/cgroup/%s%s", controllers, group);
        threads = fmin(threads, threads_in_group(folder));
    } while (path_to_parent(group));
    return threads;
}

/* Each line reads NUMBER:CONTROLLERS:GROUP. Version 2 names no controllers. */
static double threads_in_cgroups(void) {
    FILE *list = fopen("/proc/self/cgroup", "re");
    if (list == NULL) {
        return INFINITY;
    }
    double threads = INFINITY;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, list) != NULL) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        if (rest != NULL && (*controllers == '\0' || strstr(controllers, "cpu") != NULL ||
                             strstr(controllers, "memory") != NULL)) {
            threads = fmin(threads, threads_in_hierarchy(controllers, strsep(&rest, "\n")));
        }
    }
    fclose(list);
    return threads;
}

int default_thread_count(void) {
    int threads = omp_get_max_threads();
    return getenv("OMP_NUM_THREADS") != NULL ? threads : (int)fmax(1, fmin(threads, threads_in_cgroups()));
}
