#include "index/log_files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

static const char CLAIM_ATTRIBUTE[] = "user.gyre.claim";

LogNames log_names(const char *database_path) {
    LogNames names;
    snprintf(names.log, sizeof names.log, "%s-wal", database_path);
    snprintf(names.memory, sizeof names.memory, "%s-shm", database_path);
    return names;
}

FileIdentity file_identity(const char *path) {
    struct statx file;
    if (statx(AT_FDCWD, path, 0, STATX_INO | STATX_BTIME, &file) != 0) {
        return (FileIdentity){0};
    }
    uint64_t born = (uint64_t)file.stx_btime.tv_sec * 1000000000 + file.stx_btime.tv_nsec;
    return (FileIdentity){file.stx_ino, (file.stx_mask & STATX_BTIME) != 0 ? born : 0};
}

LogClaim log_claim(const char *database_path, FileIdentity database) {
    LogNames names = log_names(database_path);
    LogClaim claim = {database, file_identity(names.log)};
    struct stat file;
    if (!identities_are_equal(database, file_identity(database_path)) || stat(database_path, &file) != 0) {
        return (LogClaim){0};
    }
    lsetxattr(names.log, CLAIM_ATTRIBUTE, &claim, sizeof claim, 0);
    if (lchown(names.log, (uid_t)-1, file.st_gid) != 0 || lchown(names.memory, (uid_t)-1, file.st_gid) != 0) {
        /* They are another user's, who has seen to it. */
    }
    return claim;
}

LogClaim log_read_claim(const char *database_path) {
    LogNames names = log_names(database_path);
    LogClaim claim;
    return lgetxattr(names.log, CLAIM_ATTRIBUTE, &claim, sizeof claim) == sizeof claim ? claim
                                                                                       : (LogClaim){0};
}

bool log_is_orphaned(const char *database_path, const LogClaim *claim) {
    LogNames names = log_names(database_path);
    return claim->log.inode != 0 && identities_are_equal(claim->log, file_identity(names.log)) &&
           !identities_are_equal(claim->database, file_identity(database_path));
}

bool log_discard_orphan(const char *database_path, const LogClaim *claim) {
    if (!log_is_orphaned(database_path, claim)) {
        return true;
    }
    /* Of two who find it at once, the second must not delete the new log that the first has begun. SQLite has
     * no lock on this file that closing it could drop. */
    LogNames names = log_names(database_path);
    int descriptor = open(names.log, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
    if (descriptor >= 0) {
        flock(descriptor, LOCK_EX);
        if (log_is_orphaned(database_path, claim) && (unlink(names.memory) == 0 || errno == ENOENT)) {
            unlink(names.log);
        }
        close(descriptor);
    }
    return !log_is_orphaned(database_path, claim);
}

static bool is_unwritable(const char *path) {
    return access(path, W_OK) != 0 && errno == EACCES;
}

const char *log_find_unwritable(const LogNames *names) {
    return is_unwritable(names->memory) ? names->memory : is_unwritable(names->log) ? names->log : NULL;
}
