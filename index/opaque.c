#include "index/opaque.h"

#include "base/error.h"
#include "base/memory.h"
#include "index/schema.h"

#include <stdlib.h>

#define COLUMNS "path, 0, size, modified, changed, device, inode"
enum { HASH_COLUMN = 7 };

static GyreStatus append_row(Rows *rows, const RelocationRoot *relocation, OpaqueFiles *files,
                             GyreError *error) {
    OpaqueFile file = {.record = file_record_of_row(rows)};
    size_t size = 0;
    const void *hash = rows_blob(rows, HASH_COLUMN, &size);
    file.is_hashed = size == sizeof file.hash;
    memcpy(&file.hash, hash, file.is_hashed ? size : 0);
    if (file.record.path == NULL ||
        !array_reserve(&files->items, &files->capacity, files->count + 1, sizeof file)) {
        free(file.record.path);
        return FAIL_MEMORY(error);
    }
    files->items[files->count++] = file;
    return relocation_follow(relocation, &files->items[files->count - 1].record.path, error);
}

GyreStatus opaque_append_all(Database *database, const RelocationRoot *relocation, OpaqueFiles *files,
                             GyreError *error) {
    bool has_table = false;
    GyreStatus status = schema_has_facts(database, &has_table, error);
    if (!has_table) {
        return status;
    }
    Rows rows = database_select(database, "SELECT " COLUMNS ", hash FROM opaque_files", NULL);
    while (status == GYRE_OK && rows_next(&rows)) {
        status = append_row(&rows, relocation, files, error);
    }
    return rows_end(&rows, status, error);
}

static int compare_files(const void *first, const void *second) {
    const OpaqueFile *a = first;
    const OpaqueFile *b = second;
    int by_hash = a->is_hashed != b->is_hashed ? ORDER(a->is_hashed, b->is_hashed)
                                               : memcmp(&a->hash, &b->hash, sizeof a->hash);
    return a->record.stamp.size != b->record.stamp.size ? ORDER(a->record.stamp.size, b->record.stamp.size)
           : by_hash != 0                               ? by_hash
                                                        : strcmp(a->record.path, b->record.path);
}

void opaque_sort(OpaqueFiles *files) {
    array_sort(files->items, files->count, sizeof *files->items, compare_files);
}

void opaque_free(OpaqueFiles *files) {
    for (size_t i = 0; i < files->count; i++) {
        free(files->items[i].record.path);
    }
    free(files->items);
    *files = (OpaqueFiles){0};
}

GyreStatus opaque_within(Database *database, const char *path, FileList *list, GyreError *error) {
    /* '0' is the character after '/'. */
    return files_collect(database_select(database,
                                         "SELECT " COLUMNS " FROM opaque_files"
                                         " WHERE path = ?1 OR (path >= ?1 || '/' AND path < ?1 || '0')",
                                         VALUES(TEXT(strcmp(path, "/") == 0 ? "" : path))),
                         list, error);
}

GyreStatus opaque_list_unhashed(Database *database, FileList *list, GyreError *error) {
    return files_collect(database_select(database,
                                         "SELECT " COLUMNS " FROM opaque_files WHERE hash IS NULL AND size IN"
                                         " (SELECT size FROM opaque_files GROUP BY size HAVING count(*) > 1)"
                                         " ORDER BY path",
                                         NULL),
                         list, error);
}

GyreStatus opaque_put(Database *database, const FileRecord *record, const ContentHash *hash,
                      GyreError *error) {
    const FileStamp *stamp = &record->stamp;
    return database_run(database,
                        "REPLACE INTO opaque_files VALUES (?1, CASE WHEN length(?2) > 0 THEN ?2 ELSE"
                        " (SELECT hash FROM opaque_files WHERE path = ?1 AND size = ?3 AND modified = ?4"
                        "  AND changed = ?5) END, ?3, ?4, ?5, ?6, ?7)",
                        VALUES(TEXT(record->path), BLOB(hash, hash != NULL ? sizeof *hash : 0),
                               INTEGER(stamp->size), INTEGER(stamp->modified), INTEGER(stamp->changed),
                               INTEGER(stamp->device), INTEGER(stamp->inode)),
                        error);
}

GyreStatus opaque_remove(Database *database, const char *path, GyreError *error) {
    return database_run(database, "DELETE FROM opaque_files WHERE path = ?", VALUES(TEXT(path)), error);
}

GyreStatus opaque_merge(Database *database, const Sharding *sharding, const OpaqueFiles *files,
                        GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < files->count; i++) {
        const OpaqueFile *file = &files->items[i];
        int64_t is_known = 0;
        status = database_integer(database, "SELECT 1 FROM opaque_files WHERE path = ?",
                                  VALUES(TEXT(file->record.path)), &is_known, error);
        if (status == GYRE_OK && !is_known && sharding_takes_file(sharding, file->record.stamp.size)) {
            status = opaque_put(database, &file->record, file->is_hashed ? &file->hash : NULL, error);
        }
    }
    return status;
}

GyreStatus opaque_follow_move(Database *database, const RelocationRoot *relocation, GyreError *error) {
    OpaqueFiles files = {0};
    GyreStatus status = opaque_append_all(database, relocation, &files, error);
    status = status == GYRE_OK ? database_script(database, "DELETE FROM opaque_files", error) : status;
    status = status == GYRE_OK ? opaque_merge(database, &(Sharding){0}, &files, error) : status;
    opaque_free(&files);
    return status;
}
