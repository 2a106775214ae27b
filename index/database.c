#include "index/database.h"

#include "base/error.h"
#include "base/memory.h"
#include "index/connection.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "blobs are arrays of little-endian numbers");

/* Only for SQLite's own brief locks: writers queue on a lock of ours. */
enum { BUSY_MILLISECONDS = 20000 };

typedef struct {
    const char *sql;
    sqlite3_stmt *statement;
} Prepared;

struct Database {
    Connection connection;
    const char *name;
    const Observer *observer;
    const char *stage;
    Prepared *prepared;
    size_t prepared_count, prepared_capacity;
};

static GyreStatus explain_io(const Database *database, int code, GyreError *error) {
    if (database->connection.lock_failure != 0) {
        return FAIL(error, GYRE_ERROR_IO,
                    "cannot use index '%s': its file system has no working locks (%s); keep the index on a "
                    "local disk, or mount this one with locks",
                    database->name, strerror(database->connection.lock_failure));
    }
    int cause = code == SQLITE_FULL ? ENOSPC : sqlite3_system_errno(database->connection.handle);
    /* SQLite does not keep the cause of a write that fails in a commit. */
    if ((cause == 0 && code == SQLITE_IOERR_WRITE) || cause == ENOSPC || cause == EDQUOT || cause == EFBIG) {
        return FAIL(error, GYRE_ERROR_IO,
                    "cannot write index '%s': %sno room on the disk; what was committed is kept, so free "
                    "some space and run the command again",
                    database->name, cause == 0 ? "probably " : "");
    }
    return FAIL(error, GYRE_ERROR_IO,
                "cannot use index '%s': %s; check the disk, and the rights to the file "
                "and its folder",
                database->name, cause != 0 ? strerror(cause) : sqlite3_errstr(code));
}

static GyreStatus explain_read_only(const Database *database, GyreError *error) {
    LogNames names = log_names(database->connection.path);
    LogClaim claim = log_read_claim(database->connection.path);
    const char *obstacle = log_is_orphaned(database->connection.path, &claim) ? names.log
                           : database->connection.access == ACCESS_FULL       ? log_find_unwritable(&names)
                                                                              : NULL;
    if (obstacle != NULL) {
        return FAIL(error, GYRE_ERROR_IO,
                    "cannot write index '%s': you may not write '%s' beside it; close the programs that use "
                    "the index, and have that file's owner run `gyre info` on it or make the file writable",
                    database->name, obstacle);
    }
    return FAIL(
        error, GYRE_ERROR_IO,
        "cannot write index '%s': it or its folder is read-only; copy it to a folder that you may write",
        database->name);
}

static GyreStatus explain(const Database *database, int code, GyreError *error) {
    switch (code == SQLITE_IOERR_NOMEM ? SQLITE_NOMEM : code & 0xff) {
    case SQLITE_OK:
    case SQLITE_ROW:
    case SQLITE_DONE:
        return GYRE_OK;
    case SQLITE_NOMEM:
        return FAIL_MEMORY(error);
    case SQLITE_INTERRUPT:
        return FAIL_CANCELLED(error);
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
    case SQLITE_PROTOCOL:
        return FAIL(error, GYRE_ERROR_BUSY,
                    "cannot use index '%s': another program has locked it; close that "
                    "program and try again",
                    database->name);
    case SQLITE_READONLY:
        return explain_read_only(database, error);
    case SQLITE_NOTADB:
        return FAIL(error, GYRE_ERROR_FORMAT,
                    "cannot open index '%s': it is not a Gyre index, and was left as "
                    "it is; name another file with --db",
                    database->name);
    case SQLITE_FULL:
    case SQLITE_IOERR:
    case SQLITE_CANTOPEN:
    case SQLITE_PERM:
        return explain_io(database, code, error);
    default:
        return FAIL_DAMAGED(database, sqlite3_errmsg(database->connection.handle), error);
    }
}

void database_write_damage(const Database *database, const char *part, GyreError *error) {
    error_write(
        error,
        "index '%s' is damaged (%s); mend it with `gyre check --rebuild`, or failing that, index the photos "
        "into a new file",
        database->name, part);
}

bool database_is_outdated(const Database *database) {
    return connection_is_outdated(&database->connection);
}

GyreStatus database_check_unchanged(const Database *database, GyreError *error) {
    return database_is_outdated(database)
               ? FAIL(
                     error, GYRE_ERROR_BUSY,
                     "index '%s' was changed while it was being read, which only a user who may write it can "
                     "prevent; try again",
                     database->name)
               : GYRE_OK;
}

static GyreStatus open_through(const char *vfs, const char *path, const char *name, DatabaseMode mode,
                               Database **result, GyreError *error) {
    *result = NULL;
    Database *database = calloc(1, sizeof *database);
    if (database == NULL) {
        return FAIL_MEMORY(error);
    }
    database->name = name;

    GyreStatus status = explain(database, connection_open(path, mode, vfs, &database->connection), error);
    if (status == GYRE_OK) {
        sqlite3_busy_timeout(database->connection.handle, BUSY_MILLISECONDS);
        sqlite3_db_config(database->connection.handle, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
        sqlite3_db_config(database->connection.handle, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
        status = database_script(database, mode == DATABASE_READ ? "PRAGMA query_only = ON" : "", error);
    }
    if (status != GYRE_OK) {
        database_close(database);
        return status;
    }
    *result = database;
    return GYRE_OK;
}

GyreStatus database_open(const char *path, const char *name, DatabaseMode mode, Database **result,
                         GyreError *error) {
    return open_through(NULL, path, name, mode, result, error);
}

GyreStatus database_open_exclusive(const char *path, const char *name, DatabaseMode mode, Database **result,
                                   GyreError *error) {
    return open_through("unix-excl", path, name, mode, result, error);
}

void database_close(Database *database) {
    if (database == NULL) {
        return;
    }
    for (size_t i = 0; i < database->prepared_count; i++) {
        sqlite3_finalize(database->prepared[i].statement);
    }
    connection_close(&database->connection);
    free(database->prepared);
    free(database);
}

static int prepare(Database *database, const char *sql, sqlite3_stmt **statement) {
    for (size_t i = 0; i < database->prepared_count; i++) {
        if (database->prepared[i].sql == sql) {
            *statement = database->prepared[i].statement;
            return SQLITE_OK;
        }
    }
    if (!array_reserve(&database->prepared, &database->prepared_capacity, database->prepared_count + 1,
                       sizeof(Prepared))) {
        return SQLITE_NOMEM;
    }
    int code =
        sqlite3_prepare_v3(database->connection.handle, sql, -1, SQLITE_PREPARE_PERSISTENT, statement, NULL);
    if (code == SQLITE_OK) {
        database->prepared[database->prepared_count++] = (Prepared){sql, *statement};
    }
    return code;
}

static int bind(sqlite3_stmt *statement, int place, const Value *value) {
    if (value->kind == VALUE_INTEGER) {
        return sqlite3_bind_int64(statement, place, value->number);
    }
    if (value->kind == VALUE_TEXT) {
        return sqlite3_bind_text(statement, place, value->bytes, -1, SQLITE_STATIC);
    }
    /* A null pointer would bind NULL, not an empty blob. */
    return sqlite3_bind_blob64(statement, place, value->bytes != NULL ? value->bytes : "",
                               (sqlite3_uint64)value->number, SQLITE_STATIC);
}

Rows database_select(Database *database, const char *sql, const Value *values) {
    Rows rows = {.database = database};
    rows.code = prepare(database, sql, &rows.statement);
    for (int i = 0; values != NULL && values[i].kind != VALUE_END && rows.code == SQLITE_OK; i++) {
        rows.code = bind(rows.statement, i + 1, &values[i]);
    }
    return rows;
}

bool rows_next(Rows *rows) {
    if (rows->code == SQLITE_OK || rows->code == SQLITE_ROW) {
        rows->code = sqlite3_step(rows->statement);
    }
    return rows->code == SQLITE_ROW;
}

int64_t rows_integer(Rows *rows, int column) {
    return sqlite3_column_int64(rows->statement, column);
}

static const void *never_null(Rows *rows, const void *value) {
    if (value == NULL && sqlite3_errcode(rows->database->connection.handle) == SQLITE_NOMEM) {
        rows->code = SQLITE_NOMEM;
    }
    return value != NULL ? value : "";
}

const char *rows_text(Rows *rows, int column) {
    return never_null(rows, sqlite3_column_text(rows->statement, column));
}

const void *rows_blob(Rows *rows, int column, size_t *size) {
    const void *bytes = sqlite3_column_blob(rows->statement, column);
    *size = bytes != NULL ? (size_t)sqlite3_column_bytes(rows->statement, column) : 0;
    return never_null(rows, bytes);
}

GyreStatus rows_end(Rows *rows, GyreStatus status, GyreError *error) {
    GyreStatus own = explain(rows->database, rows->code, error);
    if (rows->statement != NULL) {
        sqlite3_reset(rows->statement);
        sqlite3_clear_bindings(rows->statement);
    }
    return own != GYRE_OK ? own : status;
}

GyreStatus database_run(Database *database, const char *sql, const Value *values, GyreError *error) {
    int64_t ignored;
    return database_integer(database, sql, values, &ignored, error);
}

GyreStatus database_integer(Database *database, const char *sql, const Value *values, int64_t *number,
                            GyreError *error) {
    Rows rows = database_select(database, sql, values);
    *number = rows_next(&rows) ? rows_integer(&rows, 0) : 0;
    while (rows_next(&rows)) {
        /* A statement that writes reports its failure only at its end. */
    }
    return rows_end(&rows, GYRE_OK, error);
}

GyreStatus database_script(Database *database, const char *sql, GyreError *error) {
    return explain(database, sqlite3_exec(database->connection.handle, sql, NULL, NULL, NULL), error);
}

static int report(void *context) {
    const Database *database = context;
    return observer_progress(database->observer, database->stage, 0, 0, NULL) != GYRE_OK;
}

void database_report_to(Database *database, const Observer *observer, const char *stage) {
    database->observer = observer;
    database->stage = stage;
    sqlite3_progress_handler(database->connection.handle, observer != NULL ? 1000 : 0, report, database);
}

GyreStatus database_copy(Database *to, Database *from, const Observer *observer, const char *stage,
                         GyreError *error) {
    sqlite3_backup *backup =
        sqlite3_backup_init(to->connection.handle, "main", from->connection.handle, "main");
    if (backup == NULL) {
        return explain(to, sqlite3_errcode(to->connection.handle), error);
    }
    GyreStatus status = GYRE_OK;
    int code = SQLITE_OK;
    while (status == GYRE_OK && (code = sqlite3_backup_step(backup, 1024)) == SQLITE_OK) {
        size_t pages = (size_t)sqlite3_backup_pagecount(backup);
        status = observer_progress(observer, stage, pages - (size_t)sqlite3_backup_remaining(backup), pages,
                                   error);
    }
    sqlite3_backup_finish(backup);
    return status == GYRE_OK ? explain(to, code, error) : status;
}

void database_claim_log(Database *database) {
    connection_claim_log(&database->connection);
}

bool database_may_checkpoint(const Database *database) {
    return database->connection.access == ACCESS_FULL && !connection_is_replaced(&database->connection);
}

bool database_checkpoint(Database *database, int patience_milliseconds) {
    sqlite3 *handle = database->connection.handle;
    int frames = 0;
    int moved = 0;
    sqlite3_busy_timeout(handle, patience_milliseconds);
    int code = sqlite3_wal_checkpoint_v2(
        handle, "main", patience_milliseconds > 0 ? SQLITE_CHECKPOINT_FULL : SQLITE_CHECKPOINT_PASSIVE,
        &frames, &moved);
    sqlite3_busy_timeout(handle, BUSY_MILLISECONDS);
    return code == SQLITE_OK && moved == frames;
}

static bool database_in_transaction(const Database *database) {
    return !sqlite3_get_autocommit(database->connection.handle);
}

void database_roll_back(Database *database) {
    if (database_in_transaction(database)) {
        sqlite3_exec(database->connection.handle, "ROLLBACK", NULL, NULL, NULL);
    }
}

Stream stream_open(Database *database, const char *table, int64_t row) {
    Stream stream = {.database = database};
    stream.code = sqlite3_blob_open(database->connection.handle, "main", table, "data", row, 0, &stream.blob);
    if (stream.code == SQLITE_OK) {
        stream.size = (size_t)sqlite3_blob_bytes(stream.blob);
    } else if (stream.code == SQLITE_ERROR) {
        stream.code = SQLITE_OK;
    }
    return stream;
}

void stream_read(Stream *stream, size_t offset, void *bytes, size_t size) {
    if (stream->code == SQLITE_OK && size > 0) {
        stream->code = stream->blob == NULL ? SQLITE_CORRUPT
                                            : sqlite3_blob_read(stream->blob, bytes, (int)size, (int)offset);
    }
}

GyreStatus stream_close(Stream *stream, GyreError *error) {
    GyreStatus status = explain(stream->database, stream->code, error);
    sqlite3_blob_close(stream->blob);
    return status;
}

int64_t checksum(const void *bytes, size_t size, int64_t seed) {
    return (int64_t)XXH3_64bits_withSeed(bytes, size, (uint64_t)seed);
}
