#include "index/store.h"

#include "base/clock.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/path.h"
#include "index/log_files.h"
#include "index/schema.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static const double COMMIT_SECONDS = 0.5;

/* How long a writer that closes waits for readers of older commits. An idle server lets go much sooner. */
enum { CLOSING_MILLISECONDS = 2000 };

/* With a write-ahead log, NORMAL can lose the last commits to a power cut, but never the index. */
static const char WRITER_SETTINGS[] = "PRAGMA synchronous = NORMAL;"
                                      "PRAGMA secure_delete = OFF;"
                                      "PRAGMA journal_size_limit = 67108864;"
                                      "PRAGMA wal_autocheckpoint = 16384;";

/* The index and the files beside it. The log is deleted first: one that outlived its database would be played
 * into the next. */
static const char *const ENDINGS[] = {"-wal", "-shm", "-journal", "-lock", ""};

static bool is_writable(const Store *store) {
    return store->mode >= DATABASE_WRITE;
}

static GyreStatus fail_missing(const Store *store, const char *cause, GyreError *error) {
    return FAIL(error, GYRE_ERROR_IO,
                "cannot open index '%s': %s; create it with `gyre index --db %s FOLDER`", store->name, cause,
                store->name);
}

static GyreStatus check_file(const Store *store, DatabaseMode mode, GyreError *error) {
    struct stat file;
    if (stat(store->path, &file) != 0) {
        if (errno != ENOENT) {
            return FAIL(error, GYRE_ERROR_IO, "cannot open index '%s': %s; check the path after --db",
                        store->name, strerror(errno));
        }
        return mode == DATABASE_CREATE ? GYRE_OK : fail_missing(store, "no such file", error);
    }
    if (!S_ISREG(file.st_mode)) {
        return FAIL(error, GYRE_ERROR_IO, "cannot open index '%s': it is %s; name a file with --db",
                    store->name, S_ISDIR(file.st_mode) ? "a folder" : "not a regular file");
    }
    /* SQLite takes a file of one byte for an empty database, and would write over it. */
    if (file.st_size == 1) {
        return FAIL(error, GYRE_ERROR_FORMAT,
                    "cannot open index '%s': it is not a Gyre index, and was left as "
                    "it is; name another file with --db",
                    store->name);
    }
    return GYRE_OK;
}

static GyreStatus create_tables(Store *store, GyreError *error) {
    bool is_blank = false;
    GyreStatus status = writer_lock_take(store->path, store->name, store->observer, &store->lock, error);
    if (status == GYRE_OK) {
        status = schema_recognise(store->database, store->name, &is_blank, error);
    }
    if (status == GYRE_OK && is_blank) {
        status = schema_create(store->database, store->name, error);
    }
    writer_lock_release(&store->lock);
    return status;
}

static GyreStatus open_connection(const Store *store, DatabaseMode mode, Database **result,
                                  GyreError *error) {
    return (store->is_exclusive ? database_open_exclusive : database_open)(store->path, store->name, mode,
                                                                           result, error);
}

GyreStatus store_connect_reader(const Store *store, Database **result, GyreError *error) {
    return open_connection(store, store->mode == DATABASE_FROZEN ? DATABASE_FROZEN : DATABASE_READ, result,
                           error);
}

/* Damage must not keep a plain index from being opened and mended. */
GyreStatus store_load_sharding(Store *store, GyreError *error) {
    char folder[PATH_MAX + 16];
    snprintf(folder, sizeof folder, "%s" SHARDS_ENDING, store->path);
    GyreStatus status = sharding_load(store->database, &store->sharding, error);
    return status == GYRE_ERROR_FORMAT && access(folder, F_OK) != 0 ? GYRE_OK : status;
}

static GyreStatus connect_store(Store *store, DatabaseMode mode, GyreError *error) {
    bool is_blank = false;
    GyreStatus status = check_file(store, mode, error);
    if (status == GYRE_OK) {
        status = open_connection(store, mode, &store->database, error);
    }
    if (status == GYRE_OK) {
        status = schema_recognise(store->database, store->name, &is_blank, error);
    }
    if (status == GYRE_OK && is_blank) {
        status =
            mode == DATABASE_CREATE ? create_tables(store, error) : fail_missing(store, "it is empty", error);
    }
    if (status == GYRE_OK) {
        database_claim_log(store->database);
    }
    if (status == GYRE_OK && is_writable(store)) {
        status = database_script(store->database, WRITER_SETTINGS, error);
    }
    if (status == GYRE_OK && store->is_exclusive) {
        status = database_script(store->database, "PRAGMA journal_mode = WAL", error);
    }
    return status == GYRE_OK ? store_load_sharding(store, error) : status;
}

static GyreStatus open_like(const Store *pattern, const char *name, Store **result, GyreError *error) {
    *result = NULL;
    Store *store = malloc(sizeof *store);
    if (store == NULL) {
        return FAIL_MEMORY(error);
    }
    *store = *pattern;
    store->name = strdup(name);
    store->path = path_resolve(name);
    GyreStatus status = store->name != NULL && store->path != NULL ? connect_store(store, store->mode, error)
                                                                   : FAIL_MEMORY(error);
    if (status != GYRE_OK) {
        store->is_exclusive = false; /* the file may be another program's */
        store_close(store);
        return status;
    }
    *result = store;
    return GYRE_OK;
}

GyreStatus store_open(const char *name, DatabaseMode mode, CpuLevel level, int threads,
                      const Observer *observer, Store **result, GyreError *error) {
    return open_like(&(Store){.mode = mode, .level = level, .threads = threads, .observer = observer}, name,
                     result, error);
}

GyreStatus store_open_exclusive(const char *name, CpuLevel level, int threads, const Observer *observer,
                                Store **result, GyreError *error) {
    Store pattern = {.mode = DATABASE_CREATE,
                     .is_exclusive = true,
                     .level = level,
                     .threads = threads,
                     .observer = observer};
    return open_like(&pattern, name, result, error);
}

GyreStatus store_reopen(Store *store, GyreError *error) {
    Database *outdated = store->database;
    store->database = NULL;
    GyreStatus status = connect_store(store, store->mode, error);
    database_close(status == GYRE_OK ? outdated : store->database);
    store->database = status == GYRE_OK ? store->database : outdated;
    return status;
}

/* Before 3.51.3, SQLite can lose a commit that races with another connection's checkpoint. Hence the lock. */
static bool flush_log(Store *store, int patience_milliseconds) {
    if (store->lock.path != NULL || !database_may_checkpoint(store->database) ||
        writer_lock_take(store->path, store->name, NULL, &store->lock, NULL) != GYRE_OK) {
        return false;
    }
    bool is_flushed = database_checkpoint(store->database, patience_milliseconds);
    writer_lock_release(&store->lock);
    return is_flushed;
}

void store_flush_log(Store *store) {
    flush_log(store, 0);
}

void store_flush_log_up_to(Store *store, int64_t revision) {
    LogNames names = log_names(store->path);
    struct stat log;
    if (revision != store->flushed_revision && stat(names.log, &log) == 0 &&
        (log.st_size == 0 || flush_log(store, 0))) {
        store->flushed_revision = revision;
    }
}

void store_close(Store *store) {
    if (store != NULL && store->is_exclusive) {
        database_script(store->database, "PRAGMA journal_mode = DELETE", NULL);
    }
    if (store != NULL) {
        /* SQLite does this only for the last to leave, and a copy of the file alone would lack the commits.
         */
        if (store->has_written && !store->is_exclusive) {
            flush_log(store, CLOSING_MILLISECONDS);
        }
        database_close(store->database);
        writer_lock_release(&store->lock);
        free(store->name);
        free(store->path);
        free(store);
    }
}

static GyreStatus open_transaction(Store *store, GyreError *error) {
    store->committed_at = clock_seconds();
    store->has_written = true;
    return database_script(store->database, "BEGIN IMMEDIATE; UPDATE state SET revision = revision + 1",
                           error);
}

GyreStatus store_lock(Store *store, GyreError *error) {
    if (!is_writable(store)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "cannot write index '%s': it was opened for reading; open it "
                    "for writing",
                    store->name);
    }
    return writer_lock_take(store->path, store->name, store->observer, &store->lock, error);
}

GyreStatus store_begin(Store *store, GyreError *error) {
    GyreStatus status = store_lock(store, error);
    status = status == GYRE_OK ? open_transaction(store, error) : status;
    status = status == GYRE_OK ? schema_migrate(store->database, store->name, error) : status;
    return status == GYRE_OK ? store_load_sharding(store, error) : status;
}

bool store_try_begin(Store *store) {
    if (!is_writable(store) ||
        writer_lock_take(store->path, store->name, NULL, &store->lock, NULL) != GYRE_OK) {
        return false;
    }
    GyreStatus status = open_transaction(store, NULL);
    return status == GYRE_OK || store_end(store, status, NULL) == GYRE_OK;
}

GyreStatus store_commit(Store *store, GyreError *error) {
    GyreStatus status = database_run(store->database, "COMMIT", NULL, error);
    return status == GYRE_OK ? open_transaction(store, error) : status;
}

GyreStatus store_step(Store *store, const char *stage, size_t done, size_t total, GyreError *error) {
    GyreStatus status = observer_progress(store->observer, stage, done, total, error);
    if (status == GYRE_OK && clock_seconds() - store->committed_at < COMMIT_SECONDS) {
        return GYRE_OK;
    }
    GyreStatus kept = store_commit(store, error);
    return kept == GYRE_OK ? status : kept;
}

GyreStatus store_end(Store *store, GyreStatus status, GyreError *error) {
    if (status == GYRE_OK) {
        status = database_run(store->database, "COMMIT", NULL, error);
    }
    database_roll_back(store->database);
    writer_lock_release(&store->lock);
    return status;
}

GyreStatus store_hold_view(Store *store, GyreError *error) {
    return database_script(store->database, "BEGIN", error);
}

GyreStatus store_open_view(const Store *store, Database **database, Totals *totals, GyreError *error) {
    GyreStatus status = store_connect_reader(store, database, error);
    if (status == GYRE_OK) {
        status = database_script(*database, "BEGIN", error);
    }
    if (status == GYRE_OK) {
        status = store_totals(*database, totals, error);
    }
    if (status != GYRE_OK) {
        database_close(*database);
        *database = NULL;
    }
    return status;
}

GyreStatus store_take_page_size(Store *store, const Store *other, GyreError *error) {
    int64_t own = 0;
    int64_t wanted = 0;
    GyreStatus status = database_integer(store->database, "PRAGMA page_size", NULL, &own, error);
    status = status == GYRE_OK ? database_integer(other->database, "PRAGMA page_size", NULL, &wanted, error)
                               : status;
    char script[128];
    snprintf(script, sizeof script,
             "PRAGMA journal_mode = DELETE; PRAGMA page_size = %d; VACUUM; PRAGMA journal_mode = WAL",
             (int)wanted);
    return status == GYRE_OK && own != wanted ? database_script(store->database, script, error) : status;
}

GyreStatus store_replace_with(Store *store, Store *other, GyreError *error) {
    /* Readers know a change by the revision, which must not repeat. The old one may be unreadable; the clock
     * is not. */
    store->has_written = true;
    GyreStatus status = database_run(other->database, "UPDATE state SET revision = ? * 1000000 + revision",
                                     VALUES(INTEGER(time(NULL))), error);
    return status == GYRE_OK
               ? database_copy(store->database, other->database, store->observer, "replacing", error)
               : status;
}

void store_delete_files(const char *path) {
    for (size_t i = 0; i < COUNT_OF(ENDINGS); i++) {
        char name[PATH_MAX + 16];
        snprintf(name, sizeof name, "%s%s", path, ENDINGS[i]);
        unlink(name);
    }
}

bool store_owns_path(const Store *store, const char *path) {
    size_t length = strlen(store->path);
    for (size_t i = 0; i < COUNT_OF(ENDINGS) && strncmp(path, store->path, length) == 0; i++) {
        if (strcmp(path + length, ENDINGS[i]) == 0 ||
            strncmp(path + length, SHARDS_ENDING "/", strlen(SHARDS_ENDING "/")) == 0) {
            return true;
        }
    }
    return false;
}

bool store_owns_file(const Store *store, const char *name) {
    struct stat file;
    bool exists = stat(name, &file) == 0;
    for (size_t i = 0; exists && i < COUNT_OF(ENDINGS); i++) {
        char path[PATH_MAX + 16];
        struct stat own;
        snprintf(path, sizeof path, "%s%s", store->path, ENDINGS[i]);
        if (stat(path, &own) == 0 && own.st_dev == file.st_dev && own.st_ino == file.st_ino) {
            return true;
        }
    }
    return false;
}

GyreStatus store_totals(Database *database, Totals *totals, GyreError *error) {
    *totals = (Totals){.revision = -1};
    Rows rows = database_select(database,
                                "SELECT revision, files, images, features, features_ever,"
                                " (SELECT words FROM vocabularies WHERE active), page_count * page_size"
                                " FROM state, pragma_page_count, pragma_page_size",
                                NULL);
    if (rows_next(&rows)) {
        *totals = (Totals){rows_integer(&rows, 0), rows_integer(&rows, 1), rows_integer(&rows, 2),
                           rows_integer(&rows, 3), rows_integer(&rows, 4), rows_integer(&rows, 5),
                           rows_integer(&rows, 6)};
    }
    /* Whatever is counted takes room in the file, so no honest count is past its size. */
    bool sound =
        (totals->revision | totals->files | totals->images | totals->features | totals->features_ever) >= 0 &&
        totals->images <= totals->bytes && totals->features <= totals->bytes;
    return rows_end(&rows, sound ? GYRE_OK : FAIL_DAMAGED(database, "its totals", error), error);
}

void totals_add(Totals *sum, const Totals *part) {
    sum->files += part->files;
    sum->images += part->images;
    sum->features += part->features;
    sum->features_ever += part->features_ever;
    sum->words = part->words > sum->words ? part->words : sum->words;
    sum->bytes += part->bytes;
}
