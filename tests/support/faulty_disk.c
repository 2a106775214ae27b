/* Preloaded, it makes the disk misbehave as these variables say:
 *   OTHER_DRIVE=1   a rename into another folder fails as it does across file systems
 *   OLD_DRIVE=1     there are no nameless files, and no flags for renaming
 *   ROOM=N          writes fail once N bytes have been written
 *   GARBLE=1        large writes lose a bit
 *   DIE_AT=N        the Nth change to the disk raises SIGKILL, or the signal in DIE_OF; a write is cut in
 * half FILE_SEEN=PATH, ALSO_AS=PATH   the second vanishes and returns with the first, as if they were one */
#undef _FORTIFY_SOURCE /* it defines open in the header */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static long setting(const char *name) {
    const char *value = getenv(name);
    return value != NULL ? strtol(value, NULL, 10) : 0;
}

static bool is_time_to_die(void) {
    static _Atomic long changes;
    return ++changes == setting("DIE_AT");
}

static void die(void) {
    kill(getpid(), setting("DIE_OF") != 0 ? (int)setting("DIE_OF") : SIGKILL);
}

static void count_change(void) {
    if (is_time_to_die()) {
        die();
    }
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved ones */
ssize_t write(int descriptor, const void *bytes, size_t size) {
    static _Atomic long written;
    if (descriptor <= STDERR_FILENO) {
        return syscall(SYS_write, descriptor, bytes, size);
    }
    if (setting("ROOM") != 0 && atomic_fetch_add(&written, (long)size) + (long)size > setting("ROOM")) {
        errno = ENOSPC;
        return -1;
    }
    if (setting("GARBLE") != 0 && size > BUFSIZ) {
        return syscall(SYS_write, descriptor, &(char){(char)(*(const char *)bytes ^ 1)}, 1);
    }
    bool is_last = is_time_to_die();
    ssize_t done = syscall(SYS_write, descriptor, bytes, is_last ? (size + 1) / 2 : size);
    if (is_last) {
        die();
    }
    return done;
}

static void follow_alias(const char *from, const char *to) {
    const char *file = getenv("FILE_SEEN");
    const char *alias = getenv("ALSO_AS");
    if (file != NULL && alias != NULL && (strcmp(from, file) == 0 || strcmp(to, file) == 0)) {
        bool has_left = strcmp(from, file) == 0;
        renameat(AT_FDCWD, has_left ? alias : ".alias", AT_FDCWD, has_left ? ".alias" : alias);
    }
}

int renameat2(int from_folder, const char *from, int to_folder, const char *to, unsigned flags) {
    size_t length = (size_t)(strrchr(from, '/') - from) + 1;
    bool is_across =
        setting("OTHER_DRIVE") != 0 && (strncmp(from, to, length) != 0 || strchr(to + length, '/') != NULL);
    if (is_across || (setting("OLD_DRIVE") != 0 && flags != 0)) {
        errno = is_across ? EXDEV : EINVAL;
        return -1;
    }
    count_change();
    int result = (int)syscall(SYS_renameat2, from_folder, from, to_folder, to, flags);
    if (result == 0) {
        follow_alias(from, to);
    }
    return result;
}

int open(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    bool is_nameless = (flags & O_TMPFILE) == O_TMPFILE;
    int mode = is_nameless || (flags & O_CREAT) != 0 ? va_arg(arguments, int) : 0;
    va_end(arguments);
    if (is_nameless && setting("OLD_DRIVE") != 0) {
        errno = EOPNOTSUPP;
        return -1;
    }
    return (int)syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

int unlink(const char *path) {
    count_change();
    return (int)syscall(SYS_unlinkat, AT_FDCWD, path, 0);
}

/* A kill loses nothing that is cached, so the tests need not wait for the disk. */
int fsync(int descriptor) {
    (void)descriptor;
    count_change();
    return 0;
}

int fdatasync(int descriptor) {
    return fsync(descriptor);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
