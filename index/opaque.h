/* Files that are known only by their bytes: videos, and RAW files that cannot be decoded. They can be large,
 * so one is hashed only when another has its size. */
#ifndef GYRE_INDEX_OPAQUE_H
#define GYRE_INDEX_OPAQUE_H

#include "index/files.h"
#include "index/relocation.h"

typedef struct {
    FileRecord record; /* its image is 0 */
    bool is_hashed;
    ContentHash hash;
} OpaqueFile;

typedef struct {
    OpaqueFile *items;
    size_t count, capacity;
} OpaqueFiles;

/* As they are after any move. Free them also after a failure. */
GyreStatus opaque_append_all(Database *database, const RelocationRoot *relocation, OpaqueFiles *files,
                             GyreError *error);

/* By their sizes, then their hashes, then their paths. */
void opaque_sort(OpaqueFiles *files);
void opaque_free(OpaqueFiles *files);

/* The rest are for a writer. As files_within. */
GyreStatus opaque_within(Database *database, const char *path, FileList *list, GyreError *error);

/* Appends those that lack a hash, although another file has their size. */
GyreStatus opaque_list_unhashed(Database *database, FileList *list, GyreError *error);

/* With no hash given, it keeps the one that it has if the file has not changed. */
GyreStatus opaque_put(Database *database, const FileRecord *record, const ContentHash *hash,
                      GyreError *error);
GyreStatus opaque_remove(Database *database, const char *path, GyreError *error);

/* Before relocation_update, which forgets where the index was. */
GyreStatus opaque_follow_move(Database *database, const RelocationRoot *relocation, GyreError *error);

/* Adds those that belong there, but for paths that it has already. */
GyreStatus opaque_merge(Database *database, const Sharding *sharding, const OpaqueFiles *files,
                        GyreError *error);

#endif
