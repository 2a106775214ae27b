/* The files that hold each image. Paths are resolved ones. */
#ifndef GYRE_INDEX_FILES_H
#define GYRE_INDEX_FILES_H

#include "index/images.h"

#include <sys/stat.h>

/* What tells, without reading a file, that it is as it was. Times are in nanoseconds. */
typedef struct {
    int64_t size, modified, changed;
    int64_t device, inode;
} FileStamp;

FileStamp file_stamp(const struct stat *status);

/* Device and inode do not count: they change when a drive is plugged in again. */
static inline bool file_stamps_agree(const FileStamp *a, const FileStamp *b) {
    return a->size == b->size && a->modified == b->modified && a->changed == b->changed;
}

typedef struct {
    char *path;
    ImageId image;
    FileStamp stamp;
} FileRecord;

typedef struct {
    FileRecord *items;
    size_t count, capacity;
} FileList;

/* Takes over the path, also on failure. A NULL path is one that could not be allocated. */
GyreStatus file_list_append(FileList *list, FileRecord record, GyreError *error);

/* A record with only a copy of the path. */
GyreStatus file_list_add_path(FileList *list, const char *path, GyreError *error);

/* By the bytes of the paths, keeping one record for each. */
void file_list_sort(FileList *list);

/* In a sorted list: the place of the first path that does not sort before this one. */
size_t file_list_place(const FileList *list, const char *path);

/* In a sorted list; NULL if it is not there. */
const FileRecord *file_list_find(const FileList *list, const char *path);

/* In a sorted list: whether it has this resolved path, or a folder above it. */
bool file_list_covers(const FileList *list, const char *path);

/* A new array that points into the list; NULL when out of memory. */
const char **file_list_paths(const FileList *list);
void file_list_free(FileList *list);

/* For rows with the columns of `files`. */
FileRecord file_record_of_row(Rows *rows);
GyreStatus files_collect(Rows rows, FileList *list, GyreError *error);

/* An image under a key, or one that a caller has in memory, has a label in the place of a path. */
static inline bool file_is_on_disk(const FileRecord *file) {
    return file->path[0] == '/';
}

/* These append to the list. `path` is a file or a folder. Only the first has the images under keys. */
GyreStatus files_all(Database *database, FileList *list, GyreError *error);
GyreStatus files_within(Database *database, const char *path, FileList *list, GyreError *error);
GyreStatus files_of_image(Database *database, ImageId image, int64_t most, FileList *list, GyreError *error);

/* Replaces any record of the same path. */
GyreStatus files_put(Database *database, const FileRecord *record, GyreError *error);
GyreStatus files_remove(Database *database, const char *path, GyreError *error);

#endif
