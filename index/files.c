#include "index/files.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/path.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Wraps around for dates past 2262, which does no harm to a stamp. */
static int64_t nanoseconds(struct timespec time) {
    return (int64_t)((uint64_t)time.tv_sec * 1000000000U + (uint64_t)time.tv_nsec);
}

FileStamp file_stamp(const struct stat *status) {
    return (FileStamp){status->st_size, nanoseconds(status->st_mtim), nanoseconds(status->st_ctim),
                       (int64_t)status->st_dev, (int64_t)status->st_ino};
}

GyreStatus file_list_append(FileList *list, FileRecord record, GyreError *error) {
    if (record.path == NULL ||
        !array_reserve(&list->items, &list->capacity, list->count + 1, sizeof record)) {
        free(record.path);
        return FAIL_MEMORY(error);
    }
    list->items[list->count++] = record;
    return GYRE_OK;
}

static int compare_paths(const void *a, const void *b) {
    return strcmp(((const FileRecord *)a)->path, ((const FileRecord *)b)->path);
}

void file_list_sort(FileList *list) {
    bool is_sorted = true;
    for (size_t i = 1; is_sorted && i < list->count; i++) {
        is_sorted = compare_paths(&list->items[i - 1], &list->items[i]) < 0;
    }
    if (is_sorted) {
        return;
    }

    array_sort(list->items, list->count, sizeof *list->items, compare_paths);
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (kept > 0 && compare_paths(&list->items[kept - 1], &list->items[i]) == 0) {
            free(list->items[i].path);
        } else {
            list->items[kept++] = list->items[i];
        }
    }
    list->count = kept;
}

size_t file_list_place(const FileList *list, const char *path) {
    size_t low = 0;
    for (size_t high = list->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(list->items[middle].path, path) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const FileRecord *file_list_find(const FileList *list, const char *path) {
    size_t place = file_list_place(list, path);
    return place < list->count && strcmp(list->items[place].path, path) == 0 ? &list->items[place] : NULL;
}

GyreStatus file_list_add_path(FileList *list, const char *path, GyreError *error) {
    return file_list_append(list, (FileRecord){.path = strdup(path)}, error);
}

bool file_list_covers(const FileList *list, const char *path) {
    char above[PATH_MAX];
    snprintf(above, sizeof above, "%s", path);
    bool is_found = list->count > 0 && file_list_find(list, above) != NULL;
    while (list->count > 0 && !is_found && path_to_parent(above)) {
        is_found = file_list_find(list, above) != NULL;
    }
    return is_found;
}

const char **file_list_paths(const FileList *list) {
    const char **paths = array_new(list->count, sizeof *paths);
    for (size_t i = 0; paths != NULL && i < list->count; i++) {
        paths[i] = list->items[i].path;
    }
    return paths;
}

void file_list_free(FileList *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].path);
    }
    free(list->items);
    *list = (FileList){0};
}

FileRecord file_record_of_row(Rows *rows) {
    FileStamp stamp = {rows_integer(rows, 2), rows_integer(rows, 3), rows_integer(rows, 4),
                       rows_integer(rows, 5), rows_integer(rows, 6)};
    return (FileRecord){strdup(rows_text(rows, 0)), (ImageId)rows_integer(rows, 1), stamp};
}

GyreStatus files_collect(Rows rows, FileList *list, GyreError *error) {
    GyreStatus status = GYRE_OK;
    while (status == GYRE_OK && rows_next(&rows)) {
        status = file_list_append(list, file_record_of_row(&rows), error);
    }
    return rows_end(&rows, status, error);
}

GyreStatus files_all(Database *database, FileList *list, GyreError *error) {
    return files_collect(database_select(database, "SELECT * FROM files ORDER BY path", NULL), list, error);
}

GyreStatus files_within(Database *database, const char *path, FileList *list, GyreError *error) {
    /* '0' is the character after '/'. */
    return files_collect(database_select(database,
                                         "SELECT * FROM files WHERE path = ?1 UNION ALL "
                                         "SELECT * FROM files WHERE path >= ?1 || '/' AND path < ?1 || '0'",
                                         VALUES(TEXT(strcmp(path, "/") == 0 ? "" : path))),
                         list, error);
}

GyreStatus files_of_image(Database *database, ImageId image, int64_t most, FileList *list, GyreError *error) {
    return files_collect(database_select(database,
                                         "SELECT * FROM files WHERE image = ? ORDER BY path LIMIT ?",
                                         VALUES(INTEGER(image), INTEGER(most))),
                         list, error);
}

GyreStatus files_put(Database *database, const FileRecord *record, GyreError *error) {
    /* Not REPLACE, which would pass the triggers by. */
    GyreStatus status = files_remove(database, record->path, error);
    if (status != GYRE_OK) {
        return status;
    }
    const FileStamp *stamp = &record->stamp;
    return database_run(database, "INSERT INTO files VALUES (?, ?, ?, ?, ?, ?, ?)",
                        VALUES(TEXT(record->path), INTEGER(record->image), INTEGER(stamp->size),
                               INTEGER(stamp->modified), INTEGER(stamp->changed), INTEGER(stamp->device),
                               INTEGER(stamp->inode)),
                        error);
}

GyreStatus files_remove(Database *database, const char *path, GyreError *error) {
    return database_run(database, "DELETE FROM files WHERE path = ?", VALUES(TEXT(path)), error);
}
