#include "index/decisions.h"

#include "base/error.h"
#include "base/memory.h"
#include "index/schema.h"

#include <stdlib.h>

static bool read_hash(Rows *rows, int column, ContentHash *hash) {
    size_t size = 0;
    const void *bytes = rows_blob(rows, column, &size);
    memcpy(hash, bytes, size == sizeof *hash ? size : 0);
    return size == sizeof *hash;
}

static GyreStatus append_row(Rows *rows, const RelocationRoot *relocation, Decisions *decisions,
                             GyreError *error) {
    int64_t choice = rows_integer(rows, 4);
    Decision decision = {.modified = rows_integer(rows, 2), .inode = rows_integer(rows, 3)};
    if (!read_hash(rows, 0, &decision.hash)) {
        return GYRE_OK;
    }
    /* In doubt the file stays. */
    bool is_sound =
        read_hash(rows, 5, &decision.other) && choice > GYRE_UNDECIDED && choice <= GYRE_CHOSEN_APART;
    decision.choice = is_sound ? (GyreChoice)choice : GYRE_CHOSEN_KEEP;
    decision.path = strdup(rows_text(rows, 1));
    if (decision.path == NULL ||
        !array_reserve(&decisions->items, &decisions->capacity, decisions->count + 1, sizeof decision)) {
        free(decision.path);
        return FAIL_MEMORY(error);
    }
    decisions->items[decisions->count++] = decision;
    return relocation_follow(relocation, &decisions->items[decisions->count - 1].path, error);
}

GyreStatus decisions_load(Database *database, const RelocationRoot *relocation, Decisions *decisions,
                          GyreError *error) {
    *decisions = (Decisions){0};
    bool has_table = false;
    GyreStatus status = schema_has_facts(database, &has_table, error);
    if (!has_table) {
        return status;
    }
    Rows rows = database_select(database, "SELECT * FROM decisions ORDER BY hash, path", NULL);
    while (status == GYRE_OK && rows_next(&rows)) {
        status = append_row(&rows, relocation, decisions, error);
    }
    return rows_end(&rows, status, error);
}

void decisions_free(Decisions *decisions) {
    for (size_t i = 0; i < decisions->count; i++) {
        free(decisions->items[i].path);
    }
    free(decisions->items);
    *decisions = (Decisions){0};
}

static size_t first_with(const Decisions *decisions, const ContentHash *hash) {
    size_t low = 0;
    for (size_t high = decisions->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (memcmp(&decisions->items[middle].hash, hash, sizeof *hash) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const Decision *decisions_find(const Decisions *decisions, const ContentHash *hash, const FileRecord *file) {
    const Decision *found = NULL;
    for (size_t i = first_with(decisions, hash);
         i < decisions->count && content_hashes_are_equal(&decisions->items[i].hash, hash); i++) {
        const Decision *decision = &decisions->items[i];
        if (strcmp(decision->path, file->path) == 0) {
            return decision;
        }
        bool is_renamed = decision->inode == file->stamp.inode && decision->modified == file->stamp.modified;
        found = is_renamed || (found == NULL && decision->choice == GYRE_CHOSEN_APART) ? decision : found;
    }
    return found;
}

static GyreStatus insert(Database *database, const Decision *decision, GyreError *error) {
    return database_run(database, "INSERT OR IGNORE INTO decisions VALUES (?, ?, ?, ?, ?, ?)",
                        VALUES(BLOB(&decision->hash, sizeof(ContentHash)), TEXT(decision->path),
                               INTEGER(decision->modified), INTEGER(decision->inode),
                               INTEGER(decision->choice), BLOB(&decision->other, sizeof(ContentHash))),
                        error);
}

GyreStatus decisions_put(Database *database, const Decision *decision, GyreError *error) {
    GyreStatus status = database_run(
        database,
        "DELETE FROM decisions WHERE hash = ? AND (path = ? OR (modified = ? AND inode = ?) OR choice = ?)",
        VALUES(BLOB(&decision->hash, sizeof(ContentHash)), TEXT(decision->path), INTEGER(decision->modified),
               INTEGER(decision->inode), INTEGER(GYRE_CHOSEN_APART)),
        error);
    return status == GYRE_OK && decision->choice != GYRE_UNDECIDED ? insert(database, decision, error)
                                                                   : status;
}

GyreStatus decisions_merge(Database *database, const Decisions *decisions, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < decisions->count; i++) {
        status = insert(database, &decisions->items[i], error);
    }
    return status;
}

GyreStatus decisions_follow_move(Database *database, const RelocationRoot *relocation, GyreError *error) {
    Decisions decisions;
    GyreStatus status = decisions_load(database, relocation, &decisions, error);
    status = status == GYRE_OK ? database_script(database, "DELETE FROM decisions", error) : status;
    status = status == GYRE_OK ? decisions_merge(database, &decisions, error) : status;
    decisions_free(&decisions);
    return status;
}

GyreStatus decisions_find_subject(Database *database, const char *path, const ContentHash *hash,
                                  FileList *found, GyreError *error) {
    return files_collect(
        database_select(database,
                        "SELECT files.* FROM files JOIN images ON id = image WHERE path = ?1 AND hash = ?2"
                        " UNION ALL SELECT path, 0, size, modified, changed, device, inode FROM opaque_files"
                        " WHERE path = ?1 AND hash = ?2",
                        VALUES(TEXT(path), BLOB(hash, sizeof *hash))),
        found, error);
}
