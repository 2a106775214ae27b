/* SQLite's write-ahead log and its shared memory, the files "-wal" and "-shm". SQLite finds them by name
 * alone, and makes them even for a reader. These calls keep them from harming another file or another user.
 */
#ifndef GYRE_INDEX_LOG_FILES_H
#define GYRE_INDEX_LOG_FILES_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char log[PATH_MAX + 8], memory[PATH_MAX + 8];
} LogNames;

LogNames log_names(const char *database_path);

/* All 0 for a file that is not there. The time of birth tells apart files that had one inode in turn. */
typedef struct {
    uint64_t inode, born;
} FileIdentity;

FileIdentity file_identity(const char *path);

static inline bool identities_are_equal(FileIdentity a, FileIdentity b) {
    return a.inode == b.inode && a.born == b.born;
}

/* Which log belongs to which database. A copy of both has another log, so the claim says nothing about it. */
typedef struct {
    FileIdentity database, log;
} LogClaim;

/* Records on the log, where the file system has extended attributes, that it belongs to `database`. Gives
 * both log files the database's group, so that all who may write it may write them. */
LogClaim log_claim(const char *database_path, FileIdentity database);

/* What is recorded on the log; all 0 if nothing is. */
LogClaim log_read_claim(const char *database_path);

/* Whether the claimed log is still there, while another database has taken the name. */
bool log_is_orphaned(const char *database_path, const LogClaim *claim);

/* Deletes such a log, which SQLite would play into the new database. False if it is still there. */
bool log_discard_orphan(const char *database_path, const LogClaim *claim);

/* The name of a log file that exists and that this user may not write, or NULL. */
const char *log_find_unwritable(const LogNames *names);

#endif
