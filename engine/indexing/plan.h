/* What the files on disk, set beside those in the index, leave to be done. */
#ifndef GYRE_ENGINE_INDEXING_PLAN_H
#define GYRE_ENGINE_INDEXING_PLAN_H

#include "engine/indexing/walk.h"

typedef struct {
    FileList to_read;    /* new and changed files; a changed one has its old image */
    FileList to_restamp; /* unchanged, but for their device or inode */
    FileList to_forget;  /* deleted, moved or excluded */
    size_t unchanged;
    size_t resized;     /* among those to forget: files that now belong in another shard */
    size_t undecodable; /* RAW files that an earlier run could not decode, and that have not changed */
} Plan;

/* For the images, and for the opaque files. Files that are missing because their drive seems to be unplugged
 * are kept, with one warning. Free both also after a failure. */
GyreStatus plan_make(Store *store, const Survey *survey, Plan *images, Plan *opaque, GyreError *error);
void plan_free(Plan *plan);

/* Whether no ordinary file is at the path. One that cannot be looked at is not gone. */
bool file_is_gone(const char *path);

#endif
