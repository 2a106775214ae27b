#include "cli/out_seal.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>
#include <xxhash.h>

static const char SEAL_ATTRIBUTE[] = "user.gyre.seal";
static const char SQLITE_MAGIC[] = "SQLite format 3";

enum { SEAL_LENGTH = 16, BLOCK_SIZE = 1 << 16, SQLITE_HEADER_SIZE = 100 };

typedef struct {
    char digits[SEAL_LENGTH + 1];
} Seal;

typedef struct {
    char path[PATH_MAX + 32];
} Sidecar;

/* Named by a hash, as the file's own name may leave no room to add to it. */
static Sidecar sidecar_of(const char *path) {
    const char *name = strrchr(path, '/') + 1;
    Sidecar sidecar;
    snprintf(sidecar.path, sizeof sidecar.path, "%.*s.gyre-seal-%016" PRIx64, (int)(name - path), path,
             (uint64_t)XXH3_64bits(name, strlen(name)));
    return sidecar;
}

static bool compute_seal(const char *path, Seal *seal) {
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        return false;
    }
    char block[BLOCK_SIZE];
    uint64_t checksum = 0;
    for (bool is_first = true; !feof(file) && !ferror(file); is_first = false) {
        size_t size = fread(block, 1, sizeof block, file);
        /* COLMAP changes a database's header even where it only reads. */
        if (is_first && size >= SQLITE_HEADER_SIZE && memcmp(block, SQLITE_MAGIC, sizeof SQLITE_MAGIC) == 0) {
            memset(block, 0, SQLITE_HEADER_SIZE);
        }
        checksum = XXH3_64bits_withSeed(block, size, checksum);
    }
    bool is_read = !ferror(file);
    fclose(file);
    snprintf(seal->digits, sizeof seal->digits, "%016" PRIx64, checksum);
    return is_read;
}

static bool read_seal(const char *path, Seal *seal) {
    if (getxattr(path, SEAL_ATTRIBUTE, seal->digits, SEAL_LENGTH) == SEAL_LENGTH) {
        return true;
    }
    Sidecar sidecar = sidecar_of(path);
    int descriptor = open(sidecar.path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (descriptor < 0) {
        return false;
    }
    bool is_read = read(descriptor, seal->digits, SEAL_LENGTH) == SEAL_LENGTH;
    close(descriptor);
    return is_read;
}

SealState seal_check(const char *path) {
    Seal recorded;
    Seal actual;
    if (!read_seal(path, &recorded) || !compute_seal(path, &actual)) {
        return SEAL_MISSING;
    }
    return memcmp(recorded.digits, actual.digits, SEAL_LENGTH) == 0 ? SEAL_INTACT : SEAL_BROKEN;
}

void seal_apply(const char *draft, const char *path) {
    Seal seal;
    Sidecar sidecar = sidecar_of(path);
    unlink(sidecar.path);
    if (!compute_seal(draft, &seal) || setxattr(draft, SEAL_ATTRIBUTE, seal.digits, SEAL_LENGTH, 0) == 0) {
        return;
    }
    FILE *file = fopen(sidecar.path, "wxe");
    if (file != NULL) {
        fputs(seal.digits, file);
        fclose(file);
    }
}
