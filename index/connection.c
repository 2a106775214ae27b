#include "index/connection.h"

#include "base/path.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DATABASE_FILE, LOG_FILE, MEMORY_FILE, FILE_COUNT };

/* For a reader that arrives while the last writer is moving its log into the file. */
enum { MOST_TRIES = 1000, PAUSE_MILLISECONDS = 20 };

static FileState file_state(const char *path) {
    struct stat file;
    if (stat(path, &file) != 0) {
        return (FileState){0};
    }
    return (FileState){file.st_ino, (uint64_t)file.st_size,
                       (uint64_t)file.st_mtim.tv_sec * 1000000000 + (uint64_t)file.st_mtim.tv_nsec};
}

static void read_states(const char *path, FileState states[FILE_COUNT]) {
    LogNames names = log_names(path);
    states[DATABASE_FILE] = file_state(path);
    states[LOG_FILE] = file_state(names.log);
    states[MEMORY_FILE] = file_state(names.memory);
}

/* Log files that a reader made and could not clear away would keep the owner from writing for good. */
static void clear_readers_leftovers(const char *path) {
    LogNames names = log_names(path);
    if (log_find_unwritable(&names) == NULL) {
        return;
    }
    /* The exclusive lock is granted only if nobody else has the database open. */
    sqlite3 *handle = NULL;
    if (sqlite3_open_v2(path, &handle, SQLITE_OPEN_READWRITE, NULL) == SQLITE_OK &&
        sqlite3_exec(handle, "PRAGMA locking_mode = EXCLUSIVE; PRAGMA user_version", NULL, NULL, NULL) ==
            SQLITE_OK) {
        unlink(names.memory);
        if (file_state(names.log).size == 0) {
            unlink(names.log);
        }
    }
    sqlite3_close(handle);
}

/* One who may not write the database makes no file beside it. */
static Access access_for_reader(const FileState states[FILE_COUNT]) {
    if (states[LOG_FILE].inode != 0 && states[MEMORY_FILE].inode != 0) {
        return ACCESS_SHARED_LOG;
    }
    return states[LOG_FILE].size > 0 ? ACCESS_PRIVATE_LOG : ACCESS_FILE_ONLY;
}

static Access prepare_access(const char *path, FileState states[FILE_COUNT]) {
    LogClaim claim = log_read_claim(path);
    bool is_log_usable = log_discard_orphan(path, &claim);
    bool may_write = is_log_usable && (access(path, F_OK) != 0 || path_is_replaceable(path));
    if (may_write) {
        clear_readers_leftovers(path);
    }
    read_states(path, states);
    return may_write ? ACCESS_FULL : is_log_usable ? access_for_reader(states) : ACCESS_FILE_ONLY;
}

static int open_for_reading(const char *path, int flags, Connection *connection) {
    static const char *const parameters[] = {[ACCESS_SHARED_LOG] = "readonly_shm=1",
                                             [ACCESS_PRIVATE_LOG] = "vfs=unix-none",
                                             [ACCESS_FILE_ONLY] = "immutable=1"};
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendall(text, "file://");
    for (const unsigned char *byte = (const unsigned char *)path; *byte != '\0'; byte++) {
        sqlite3_str_appendf(text, *byte == '/' ? "%c" : "%%%02x", *byte);
    }
    sqlite3_str_appendf(text, "?%s", parameters[connection->access]);
    char *uri = sqlite3_str_finish(text);
    int code = uri != NULL ? sqlite3_open_v2(uri, &connection->handle,
                                             flags | SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL)
                           : SQLITE_NOMEM;
    sqlite3_free(uri);
    if (code != SQLITE_OK || connection->access != ACCESS_PRIVATE_LOG) {
        return code;
    }
    /* In this mode SQLite needs no shared memory. It then takes itself for the last user, who tidies up. */
    sqlite3_db_config(connection->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    return sqlite3_exec(connection->handle, "PRAGMA locking_mode = EXCLUSIVE", NULL, NULL, NULL);
}

static sqlite3_file *main_file(const Connection *connection) {
    sqlite3_file *file = NULL;
    sqlite3_file_control(connection->handle, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    return file;
}

/* SQLite takes ENOLCK for another program's lock, and waits for it. The trial uses SQLite's own descriptor,
 * because to close another would drop all of this process's locks on the file. */
static int try_locking(Connection *connection) {
    sqlite3_file *file = main_file(connection);
    errno = 0;
    if (file->pMethods->xLock(file, SQLITE_LOCK_SHARED) == SQLITE_OK) {
        return file->pMethods->xUnlock(file, SQLITE_LOCK_NONE);
    }
    connection->lock_failure = errno == ENOLCK || errno == ENOSYS || errno == EOPNOTSUPP ? errno : 0;
    return connection->lock_failure != 0 ? SQLITE_IOERR_LOCK : SQLITE_OK;
}

static bool has_locks(const Connection *connection) {
    return connection->access == ACCESS_FULL || connection->access == ACCESS_SHARED_LOG;
}

static int open_once(const char *path, DatabaseMode mode, const char *vfs, Connection *connection) {
    *connection = (Connection){.path = strdup(path), .access = ACCESS_FILE_ONLY};
    if (connection->path == NULL) {
        return SQLITE_NOMEM;
    }
    connection->identity = file_identity(path);
    if (mode != DATABASE_FROZEN) {
        connection->access = prepare_access(path, connection->states);
    }

    int flags = SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_EXRESCODE;
    int writing = SQLITE_OPEN_READWRITE | (mode == DATABASE_CREATE ? SQLITE_OPEN_CREATE : 0);
    int code = connection->access == ACCESS_FULL
                   ? sqlite3_open_v2(path, &connection->handle, flags | writing, vfs)
                   : open_for_reading(path, flags, connection);
    if (connection->identity.inode == 0) {
        connection->identity = file_identity(path);
    }
    return code == SQLITE_OK && has_locks(connection) ? try_locking(connection) : code;
}

/* The last user with full access deletes the log files, unless another has a lock on the database. */
static bool hold_shared_log(const Connection *connection) {
    sqlite3_file *file = main_file(connection);
    bool is_locked = file->pMethods->xLock(file, SQLITE_LOCK_SHARED) == SQLITE_OK;
    FileState now[FILE_COUNT];
    read_states(connection->path, now);
    return is_locked && access_for_reader(now) == ACCESS_SHARED_LOG;
}

int connection_open(const char *path, DatabaseMode mode, const char *vfs, Connection *connection) {
    int code = open_once(path, mode, vfs, connection);
    for (int tries = 1;
         code == SQLITE_OK && connection->access == ACCESS_SHARED_LOG && !hold_shared_log(connection);
         tries++) {
        if (tries == MOST_TRIES) {
            return SQLITE_BUSY;
        }
        connection_close(connection);
        sqlite3_sleep(PAUSE_MILLISECONDS);
        code = open_once(path, mode, vfs, connection);
    }
    return code;
}

void connection_close(Connection *connection) {
    sqlite3_close(connection->handle);
    if (connection->path != NULL) {
        log_discard_orphan(connection->path, &connection->claim);
    }
    free(connection->path);
    *connection = (Connection){0};
}

void connection_claim_log(Connection *connection) {
    if (connection->access == ACCESS_FULL) {
        connection->claim = log_claim(connection->path, connection->identity);
    }
}

bool connection_is_replaced(const Connection *connection) {
    return !identities_are_equal(connection->identity, file_identity(connection->path));
}

bool connection_is_outdated(const Connection *connection) {
    /* A frozen database has no states, as its user vouches for it. */
    if (has_locks(connection) || connection->states[DATABASE_FILE].inode == 0) {
        return false;
    }
    FileState now[FILE_COUNT];
    read_states(connection->path, now);
    return memcmp(now, connection->states, sizeof now) != 0;
}
