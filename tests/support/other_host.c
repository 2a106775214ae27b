/* Preloaded, it makes the machine seem another, as these variables say:
 *   PROCESSORS=N      OpenMP finds so many
 *   CGROUPS=FOLDER    /proc/self/cgroup and /sys/fs/cgroup are read from under this folder
 *   LOCK_ERRNO=N      every lock on a file fails with this errno
 *   NO_ATTRIBUTES=1   files have no extended attributes
 * On that machine libheif has no decoders or encoders. */
#undef _FILE_OFFSET_BITS /* it renames fopen and fcntl in the headers */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <omp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#include <unistd.h>

#define ORIGINAL(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))

static int setting(const char *name) {
    const char *value = getenv(name);
    return value != NULL ? (int)strtol(value, NULL, 10) : 0;
}

static int fail_with(int cause) {
    errno = cause;
    return -1;
}

typedef struct {
    int code, subcode;
    const char *message;
} HeifError;

HeifError heif_decode_image(void);
HeifError heif_context_get_encoder_for_format(void);

/* What libheif says on Debian 13 without its plugins. */
HeifError heif_decode_image(void) {
    return (HeifError){
        11, 6003, "Error while loading plugin: No decoding plugin installed for this compression format"};
}

HeifError heif_context_get_encoder_for_format(void) {
    return (HeifError){3, 0, "Unsupported file-type: Unspecified"};
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved ones */
int omp_get_max_threads(void) {
    return setting("PROCESSORS") != 0 ? setting("PROCESSORS") : ORIGINAL(omp_get_max_threads)();
}

FILE *fopen64(const char *path, const char *mode) {
    char moved[PATH_MAX];
    if (getenv("CGROUPS") != NULL && strstr(path, "/cgroup") != NULL) {
        snprintf(moved, sizeof moved, "%s%s", getenv("CGROUPS"), path);
        path = moved;
    }
    return ORIGINAL(fopen64)(path, mode);
}

int fcntl64(int descriptor, int command, ...) {
    va_list arguments;
    va_start(arguments, command);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (setting("LOCK_ERRNO") != 0 && (command == F_SETLK || command == F_SETLKW || command == F_GETLK)) {
        return fail_with(setting("LOCK_ERRNO"));
    }
    return (int)syscall(SYS_fcntl, descriptor, command, argument);
}

int fcntl(int descriptor, int command, ...) __attribute__((alias("fcntl64")));

int flock(int descriptor, int operation) {
    return setting("LOCK_ERRNO") != 0 ? fail_with(setting("LOCK_ERRNO"))
                                      : (int)syscall(SYS_flock, descriptor, operation);
}

int setxattr(const char *path, const char *name, const void *value, size_t size, int flags) {
    return setting("NO_ATTRIBUTES") != 0 ? fail_with(ENOTSUP)
                                         : (int)syscall(SYS_setxattr, path, name, value, size, flags);
}

int lsetxattr(const char *path, const char *name, const void *value, size_t size, int flags) {
    return setxattr(path, name, value, size, flags);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
