/* An open index file, and the transactions of its one writer. */
#ifndef GYRE_INDEX_STORE_H
#define GYRE_INDEX_STORE_H

#include "base/cpu.h"
#include "index/database.h"
#include "index/sharding.h"
#include "index/writer_lock.h"

/* After an index's name, that of the folder with its shards. */
#define SHARDS_ENDING "-shards"

typedef struct {
    Database *database;
    char *name; /* as the user gave it */
    char *path; /* resolved */
    DatabaseMode mode;
    bool is_exclusive;
    bool is_portion; /* it is only to be merged, so it needs no inverted file */
    Sharding sharding;
    CpuLevel level;
    int threads;
    const Observer *observer;
    WriterLock lock;
    double committed_at;
    bool has_written;
    int64_t flushed_revision; /* up to which the file itself is known to hold the commits */
} Store;

GyreStatus store_open(const char *name, DatabaseMode mode, CpuLevel level, int threads,
                      const Observer *observer, Store **result, GyreError *error);

/* Creates it if need be, and keeps every other process out, which makes writing safe on a network file
 * system. Once closed, the file needs no write-ahead log, so that any machine can read it. */
GyreStatus store_open_exclusive(const char *name, CpuLevel level, int threads, const Observer *observer,
                                Store **result, GyreError *error);
void store_close(Store *store);

/* Another process may have given it shards since it was opened. */
GyreStatus store_load_sharding(Store *store, GyreError *error);

/* One more connection to its file, for reading. */
GyreStatus store_connect_reader(const Store *store, Database **result, GyreError *error);

/* Replaces a connection that is outdated. After a failure the store keeps the old one. */
GyreStatus store_reopen(Store *store, GyreError *error);

/* Waits for any other writer, opens a transaction, and migrates an older index. Every write lies between this
 * and store_end. */
GyreStatus store_begin(Store *store, GyreError *error);

/* As store_begin with no migration, for what is worth saving but not worth waiting for. False if it cannot
 * begin at once. */
bool store_try_begin(Store *store);

/* Commits, and opens the next transaction. */
GyreStatus store_commit(Store *store, GyreError *error);

/* Ends one step of a long change, at a point where the index is whole. Reports progress, and commits on a
 * stop or if the last commit was a while ago: a crash then costs little, and so does committing. */
GyreStatus store_step(Store *store, const char *stage, size_t done, size_t total, GyreError *error);

/* Commits if `status` is GYRE_OK, and rolls back if not. Returns the first failure. */
GyreStatus store_end(Store *store, GyreStatus status, GyreError *error);

/* Waits for any other writer, and opens no transaction. */
GyreStatus store_lock(Store *store, GyreError *error);

/* For a new store that is to replace another: SQLite copies only between pages of one size, and release 0.1.0
 * made larger ones. */
GyreStatus store_take_page_size(Store *store, const Store *other, GyreError *error);

/* For one who holds the lock: gives the index the whole content of another. */
GyreStatus store_replace_with(Store *store, Store *other, GyreError *error);

/* From the next read until it is closed, the store's own connection sees no later commit. */
GyreStatus store_hold_view(Store *store, GyreError *error);

/* Moves what it can from the log into the file itself, unless another process is writing. */
void store_flush_log(Store *store);

/* The same, but it costs nothing once the file holds `revision`, the latest. */
void store_flush_log_up_to(Store *store, int64_t revision);

/* A database that nobody has open, with the files beside it. */
void store_delete_files(const char *path);

/* Whether this resolved path is the index, or one of the files that it keeps beside itself. */
bool store_owns_path(const Store *store, const char *path);

/* The same for any name of one of those files. To open and close one would drop SQLite's locks on it. */
bool store_owns_file(const Store *store, const char *name);

typedef struct {
    int64_t revision; /* grows with each commit */
    int64_t files, images, features;
    int64_t features_ever; /* with those that were removed since */
    int64_t words;
    int64_t bytes;
} Totals;

/* Of one file. */
GyreStatus store_totals(Database *database, Totals *totals, GyreError *error);

/* Leaves the revision as it is, and keeps the larger number of words. */
void totals_add(Totals *sum, const Totals *part);

/* Another connection, which sees what is committed now and nothing later. */
GyreStatus store_open_view(const Store *store, Database **database, Totals *totals, GyreError *error);

#endif
