/* One connection to SQLite, for one thread at a time: prepared statements, and errors in a user's terms. */
#ifndef GYRE_INDEX_DATABASE_H
#define GYRE_INDEX_DATABASE_H

#include "base/observer.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Database Database;

/* FROZEN reads with no locks and no log, for a file that is known not to change meanwhile. */
typedef enum { DATABASE_FROZEN, DATABASE_READ, DATABASE_WRITE, DATABASE_CREATE } DatabaseMode;

/* `path` is absolute. `name` is what messages call the file, and must outlive the connection. */
GyreStatus database_open(const char *path, const char *name, DatabaseMode mode, Database **result,
                         GyreError *error);

/* The same, but from its first read no other process can open the file. SQLite then keeps the index of its
 * log in this process's memory, not in a mapped file, and that is safe on a network file system. */
GyreStatus database_open_exclusive(const char *path, const char *name, DatabaseMode mode, Database **result,
                                   GyreError *error);
void database_close(Database *database);

/* A user who may not write the database may have to read it with no locks. If it has changed since, such a
 * connection is outdated, and must be opened anew. The second fails with GYRE_ERROR_BUSY then. */
bool database_is_outdated(const Database *database);
GyreStatus database_check_unchanged(const Database *database, GyreError *error);

/* After the first read. Keeps the log from being played into another file that takes this one's name. */
void database_claim_log(Database *database);

/* Whether this user may write the file, and it still has its name. */
bool database_may_checkpoint(const Database *database);

/* Moves commits from the log into the file, and waits so long for readers of older ones. True if all are
 * moved. */
bool database_checkpoint(Database *database, int patience_milliseconds);

/* Says that the index is damaged, where, and what to do. What an outdated connection reads proves nothing. */
void database_write_damage(const Database *database, const char *part, GyreError *error);
#define FAIL_DAMAGED(database, part, error)                                                                  \
    (database_check_unchanged(database, error) != GYRE_OK                                                    \
         ? GYRE_ERROR_BUSY                                                                                   \
         : (database_write_damage(database, part, error), GYRE_ERROR_FORMAT))

/* Long statements tell the observer that they are busy, and stop if it asks. NULL ends that. */
void database_report_to(Database *database, const Observer *observer, const char *stage);

/* Overwrites all of one database with another, in one transaction. */
GyreStatus database_copy(Database *to, Database *from, const Observer *observer, const char *stage,
                         GyreError *error);

typedef struct {
    enum { VALUE_END, VALUE_INTEGER, VALUE_TEXT, VALUE_BLOB } kind;
    int64_t number; /* or a blob's size */
    const void *bytes;
} Value;

#define INTEGER(number) ((Value){VALUE_INTEGER, (int64_t)(number), NULL})
#define TEXT(text) ((Value){VALUE_TEXT, 0, text})
#define BLOB(bytes, size) ((Value){VALUE_BLOB, (int64_t)(size), bytes})
#define VALUES(...) ((const Value[]){__VA_ARGS__, {VALUE_END, 0, NULL}})

/* A statement's rows. A failure ends them, and rows_end reports it. */
typedef struct {
    Database *database;
    struct sqlite3_stmt *statement;
    int code;
} Rows;

/* `sql` is a string literal: its prepared form is kept by its address. `values` may be NULL, and what they
 * point to must last until rows_end. */
Rows database_select(Database *database, const char *sql, const Value *values);
bool rows_next(Rows *rows);
int64_t rows_integer(Rows *rows, int column);
/* These last until the next row, and are never NULL. */
const char *rows_text(Rows *rows, int column);
const void *rows_blob(Rows *rows, int column, size_t *size);
/* Returns the statement's failure, or else `status`, which is the caller's own from reading the rows. */
GyreStatus rows_end(Rows *rows, GyreStatus status, GyreError *error);

GyreStatus database_run(Database *database, const char *sql, const Value *values, GyreError *error);

/* The first column of the first row; 0 if there is none. */
GyreStatus database_integer(Database *database, const char *sql, const Value *values, int64_t *number,
                            GyreError *error);

/* Several statements, with no values. */
GyreStatus database_script(Database *database, const char *sql, GyreError *error);

/* Ends any open transaction and keeps nothing of it. */
void database_roll_back(Database *database);

/* A large value, read in parts with no copy between. A failure is kept until stream_close reports it. */
typedef struct {
    Database *database;
    struct sqlite3_blob *blob;
    size_t size;
    int code;
} Stream;

/* The column `data` of a row. If there is no such row, the size is 0. */
Stream stream_open(Database *database, const char *table, int64_t row);
void stream_read(Stream *stream, size_t offset, void *bytes, size_t size);
GyreStatus stream_close(Stream *stream, GyreError *error);

/* `seed` is 0, or the checksum of the part before. */
int64_t checksum(const void *bytes, size_t size, int64_t seed);

#endif
