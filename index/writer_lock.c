#include "index/writer_lock.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { PAUSE_NANOSECONDS = 50000000, QUIET_PAUSES = 4 };

/* A holder deletes the file as it leaves, so a lock on a file that is no longer there counts for nothing. */
static bool try_lock(int descriptor, const char *path) {
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
        /* Where the file system has no locks, SQLite's own are all that there is. */
        return errno != EWOULDBLOCK && errno != EINTR;
    }
    struct stat held;
    struct stat named;
    return fstat(descriptor, &held) == 0 && stat(path, &named) == 0 && held.st_ino == named.st_ino;
}

static long read_holder(int descriptor) {
    char text[32] = {0};
    return read(descriptor, text, sizeof text - 1) > 0 ? strtol(text, NULL, 10) : 0;
}

GyreStatus writer_lock_take(const char *index_path, const char *name, const Observer *observer,
                            WriterLock *lock, GyreError *error) {
    char *path = NULL;
    if (asprintf(&path, "%s-lock", index_path) < 0) {
        return FAIL_MEMORY(error);
    }
    GyreStatus status = GYRE_OK;
    for (size_t pauses = 0; status == GYRE_OK; pauses++) {
        int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (descriptor < 0) {
            status = FAIL(error, GYRE_ERROR_IO,
                          "cannot write index '%s': %s; keep it in a folder that exists "
                          "and that you may write",
                          name, strerror(errno));
            break;
        }
        if (try_lock(descriptor, path)) {
            dprintf(descriptor, "%ld\n", (long)getpid());
            *lock = (WriterLock){path, descriptor};
            return GYRE_OK;
        }
        if (observer == NULL) {
            close(descriptor);
            status = FAIL(error, GYRE_ERROR_BUSY, "another process is writing to index '%s'; try again later",
                          name);
            break;
        }
        if (pauses == QUIET_PAUSES) {
            observer_warn(observer, "waiting for process %ld, which is writing to index '%s'",
                          read_holder(descriptor), name);
        }
        close(descriptor);
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
        status = observer_progress(observer, "waiting", 0, 0, error);
    }
    free(path);
    return status;
}

void writer_lock_release(WriterLock *lock) {
    if (lock->path != NULL) {
        unlink(lock->path);
        close(lock->descriptor);
        free(lock->path);
    }
    *lock = (WriterLock){0};
}
