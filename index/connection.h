/* Opening SQLite in the way that this user's rights and the files beside the database allow. */
#ifndef GYRE_INDEX_CONNECTION_H
#define GYRE_INDEX_CONNECTION_H

#include "index/database.h"
#include "index/log_files.h"

#include <sqlite3.h>

typedef enum {
    /* With locks and the log, as SQLite does by default. Readers too open so where they may, because only
     * then does the last one clear the log files away. */
    ACCESS_FULL,
    /* With locks, through the log files that another has made. */
    ACCESS_SHARED_LOG,
    /* With no locks. The log has no shared memory beside it, so its table is built in private memory. */
    ACCESS_PRIVATE_LOG,
    /* With no locks, and there is no log to read. */
    ACCESS_FILE_ONLY
} Access;

/* What changes as soon as somebody writes to a database, or opens it with full access. */
typedef struct {
    uint64_t inode, size, modified;
} FileState;

typedef struct {
    sqlite3 *handle;
    char *path;
    Access access;
    FileIdentity identity;
    LogClaim claim;
    FileState states[3]; /* of the database and its log files, from before it was opened */
    int lock_failure;    /* an errno, if the file system has no locks */
} Connection;

/* `vfs` names SQLite's layer for full access, or is NULL. Returns SQLite's code. Close it also after a
 * failure. */
int connection_open(const char *path, DatabaseMode mode, const char *vfs, Connection *connection);
void connection_close(Connection *connection);

/* After a read or a write, either of which may have made the log. */
void connection_claim_log(Connection *connection);

/* Whether another file has taken the database's name. */
bool connection_is_replaced(const Connection *connection);

/* Whether it reads with no locks, and the files have changed since it was opened. */
bool connection_is_outdated(const Connection *connection);

#endif
