#include "engine/tidy/mover.h"

#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/xattr.h>
#include <unistd.h>

/* Where the file system cannot make a file with no name, a copy has this one until it is whole. */
static const char PART_NAME[] = ".gyre-part";

enum { BUFFER_SIZE = 1 << 20, COPY_DIFFERS = EBADMSG };

typedef struct {
    char folder[PATH_MAX];
    char part[PATH_MAX + sizeof PART_NAME];
} Place;

static Place place_of(const char *path) {
    Place place;
    snprintf(place.folder, sizeof place.folder, "%s", path);
    path_to_parent(place.folder);
    snprintf(place.part, sizeof place.part, "%s/%s", place.folder, PART_NAME);
    return place;
}

void move_discard_part(const char *beside) {
    unlink(place_of(beside).part);
}

const char *move_failure_text(int failure) {
    return failure == COPY_DIFFERS ? "its copy does not have the same bytes" : strerror(failure);
}

static int rename_to_free_name(const char *from, const char *to) {
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) {
        return 0;
    }
    if (errno != EINVAL && errno != ENOSYS) {
        return errno;
    }
    /* NFS and some others do not know the flag. */
    struct stat facts;
    return lstat(to, &facts) == 0 ? EEXIST : errno != ENOENT || rename(from, to) != 0 ? errno : 0;
}

static int copy_bytes(int source, int copy, char *buffer) {
    for (;;) {
        ssize_t size = read(source, buffer, BUFFER_SIZE);
        if (size <= 0) {
            return size == 0 ? 0 : errno;
        }
        for (ssize_t done = 0, written = 0; done < size; done += written) {
            written = write(copy, buffer + done, (size_t)(size - done));
            if (written <= 0) {
                return written == 0 ? ENOSPC : errno;
            }
        }
    }
}

/* As far as the other file system has room for them: FAT has neither owners nor modes. */
static void copy_attributes(int source, int copy, const struct stat *facts, char *buffer) {
    char *value = buffer + BUFFER_SIZE / 2;
    ssize_t size = flistxattr(source, buffer, BUFFER_SIZE / 2);
    for (const char *name = buffer; size > 0 && name < buffer + size; name += strlen(name) + 1) {
        ssize_t length = fgetxattr(source, name, value, BUFFER_SIZE / 2);
        if (length >= 0) {
            fsetxattr(copy, name, value, (size_t)length, 0);
        }
    }
    bool has_owner = fchown(copy, facts->st_uid, facts->st_gid) == 0;
    fchmod(copy, facts->st_mode & (has_owner ? ALLPERMS : ACCESSPERMS));
    futimens(copy, (struct timespec[]){facts->st_atim, facts->st_mtim});
}

/* From the disk, not from the cache. */
static int verify_copy(int copy, const ContentHash *hash) {
    if (fsync(copy) != 0 || lseek(copy, 0, SEEK_SET) != 0) {
        return errno;
    }
    posix_fadvise(copy, 0, 0, POSIX_FADV_DONTNEED);
    ContentHash found;
    bool is_read = false;
    return content_hash_read(copy, UINT64_MAX, &found, &is_read, NULL) != GYRE_OK ? ENOMEM
           : is_read && content_hashes_are_equal(&found, hash)                    ? 0
                                                                                  : COPY_DIFFERS;
}

static int fill_copy(int source, int copy, const ContentHash *hash, const struct stat *facts) {
    char *buffer = malloc(BUFFER_SIZE);
    int failure = buffer != NULL ? copy_bytes(source, copy, buffer) : ENOMEM;
    failure = failure == 0 ? verify_copy(copy, hash) : failure;
    if (failure == 0) {
        copy_attributes(source, copy, facts, buffer);
        failure = fsync(copy) == 0 ? 0 : errno;
    }
    free(buffer);
    return failure;
}

static int make_copy(int source, const char *to, const ContentHash *hash, const struct stat *facts) {
    Place place = place_of(to);
    int copy =
        access("/proc/self/fd", F_OK) == 0 ? open(place.folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600) : -1;
    bool has_name = copy < 0;
    if (has_name) {
        unlink(place.part);
        copy = open(place.part, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    }
    if (copy < 0) {
        return errno;
    }
    char nameless[32];
    snprintf(nameless, sizeof nameless, "/proc/self/fd/%d", copy);
    int failure = fill_copy(source, copy, hash, facts);
    if (failure == 0) {
        failure = has_name ? rename_to_free_name(place.part, to)
                  : linkat(AT_FDCWD, nameless, AT_FDCWD, to, AT_SYMLINK_FOLLOW) == 0 ? 0
                                                                                     : errno;
    }
    close(copy);
    if (has_name && failure != 0) {
        unlink(place.part);
    }
    return failure;
}

/* The new name must outlast a power cut, and so must any new folder on the way to it. */
static int sync_folders_above(const char *path) {
    Place place = place_of(path);
    struct stat own;
    struct stat facts;
    if (stat(place.folder, &own) != 0) {
        return errno;
    }
    int failure = 0;
    do {
        int folder = open(place.folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        if (folder >= 0) {
            failure = fsync(folder) == 0 || (errno != EIO && errno != ENOSPC) ? 0 : errno;
            close(folder);
        }
    } while (failure == 0 && path_to_parent(place.folder) && stat(place.folder, &facts) == 0 &&
             facts.st_dev == own.st_dev);
    return failure;
}

static bool is_as_opened(const char *path, const struct stat *opened) {
    struct stat now;
    return lstat(path, &now) == 0 && now.st_ino == opened->st_ino && now.st_size == opened->st_size &&
           memcmp(&now.st_mtim, &opened->st_mtim, sizeof now.st_mtim) == 0;
}

static int copy_and_unlink(const char *from, const char *to, const ContentHash *hash,
                           const struct stat *facts) {
    int source = open(from, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
    if (source < 0) {
        return errno;
    }
    struct stat opened = {0};
    int failure = fstat(source, &opened) == 0 ? make_copy(source, to, hash, facts) : errno;
    close(source);
    if (failure != 0) {
        return failure;
    }
    failure = sync_folders_above(to);
    if (failure == 0) {
        failure = !is_as_opened(from, &opened) ? COPY_DIFFERS : unlink(from) == 0 ? 0 : errno;
    }
    /* The copy goes only if the file itself is surely still there. */
    if (failure != 0 && access(from, F_OK) == 0) {
        unlink(to);
        return failure;
    }
    return 0;
}

int move_file(const char *from, const char *to, const ContentHash *hash, const struct stat *facts) {
    if (strlen(to) >= PATH_MAX) {
        return ENAMETOOLONG;
    }
    int failure = path_make_folder(place_of(to).folder) ? rename_to_free_name(from, to) : errno;
    return failure == EXDEV ? copy_and_unlink(from, to, hash, facts) : failure;
}
