#include "extract/vips_forking.h"

#include "base/clock.h"

#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* From libvips 8.16 the threads wait on one queue, and nothing in a child can mend its count of them. So they
 * are ended before the fork. In older versions each waits alone, and the child uses them up. */
enum { FIRST_WITH_A_QUEUE = 16 };

/* A thread that stays busy must not hold up the fork. */
enum { ENDING_ROUNDS = 100, ROUND_MICROSECONDS = 1000 };

static const double PATIENCE_SECONDS = 0.01;
enum { MOST_DEAD_THREADS = 4096 };

static const VipsLibrary *vips;
static int (*run_on_worker)(const char *name, GFunc task, gpointer data);
static atomic_bool has_dead_threads;

static bool is_worker(DIR *threads, const char *id) {
    char path[32];
    char name[16] = "";
    snprintf(path, sizeof path, "%.16s/comm", id);
    int file = openat(dirfd(threads), path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return false;
    }
    bool is_read = read(file, name, sizeof name - 1) > 0;
    close(file);
    return is_read && strcmp(name, "libvips worker\n") == 0;
}

static int count_workers(void) {
    DIR *threads = opendir("/proc/self/task");
    if (threads == NULL) {
        return 0;
    }
    int count = 0;
    for (const struct dirent *thread; (thread = readdir(threads)) != NULL;) {
        count += thread->d_name[0] != '.' && is_worker(threads, thread->d_name);
    }
    closedir(threads);
    return count;
}

/* To libvips the thread stays busy with this task, so it starts another when it needs one. */
static void end_worker(gpointer taken, gpointer unused) {
    (void)unused;
    sem_post(taken);
    pthread_exit(NULL);
}

static void end_workers(void) {
    sem_t taken;
    sem_init(&taken, 0, 0);
    for (int round = 0, left; round < ENDING_ROUNDS && (left = count_workers()) > 0; round++) {
        while (left-- > 0 && run_on_worker("gyre", end_worker, &taken) == 0) {
            while (sem_wait(&taken) != 0) {
            }
        }
        usleep(ROUND_MICROSECONDS);
    }
    sem_destroy(&taken);
}

static void note_dead_threads(void) {
    has_dead_threads = true;
}

void vips_forking_install(const VipsLibrary *library, void *handle) {
    vips = library;
    run_on_worker = (__typeof__(run_on_worker))dlsym(handle, "vips_thread_execute");
    if (vips->vips_version(1) < FIRST_WITH_A_QUEUE || run_on_worker == NULL) {
        pthread_atfork(NULL, NULL, note_dead_threads);
    } else if (getenv("VIPS_MAX_THREADS") == NULL) {
        /* With that setting libvips would never replace them. */
        pthread_atfork(end_workers, NULL, NULL);
    }
}

static void *do_trifle(void *unused) {
    static const uint8_t pixel;
    VipsImage *image = vips->vips_image_new_from_memory(&pixel, 1, 1, 1, 1, VIPS_FORMAT_UCHAR);
    if (image != NULL && VIPS_APPLY(vips, "invert", &image, NULL)) {
        vips->g_free(vips->vips_image_write_to_memory(image, NULL));
    }
    if (image != NULL) {
        vips->g_object_unref(image);
    }
    return unused;
}

/* Gives each dead thread a trifle, from a thread that may wait in our place, until a new one answers. */
void vips_forking_recover(void) {
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    if (!has_dead_threads) {
        return;
    }
    pthread_mutex_lock(&mutex);
    pthread_t thread;
    for (int i = 0;
         has_dead_threads && i < MOST_DEAD_THREADS && pthread_create(&thread, NULL, do_trifle, NULL) == 0;
         i++) {
        struct timespec until = clock_moment(clock_seconds() + PATIENCE_SECONDS);
        if (pthread_clockjoin_np(thread, NULL, CLOCK_MONOTONIC, &until) == 0) {
            break;
        }
        pthread_detach(thread);
    }
    has_dead_threads = false;
    pthread_mutex_unlock(&mutex);
}
