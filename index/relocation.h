/* Stored paths are absolute. When an index has moved together with its photos, as on a drive that is mounted
 * somewhere else, the folder that it was last written in tells where they are now. */
#ifndef GYRE_INDEX_RELOCATION_H
#define GYRE_INDEX_RELOCATION_H

#include "index/store.h"

/* The index's folder then and now, less the names that both end with. Both are NULL if it has not moved. */
typedef struct {
    char *old_root, *new_root;
} RelocationRoot;

GyreStatus relocation_load(const Store *store, Database *database, RelocationRoot *relocation,
                           GyreError *error);
void relocation_free(RelocationRoot *relocation);

/* Replaces a stored path, if its file has moved along with the index. */
GyreStatus relocation_follow(const RelocationRoot *relocation, char **path, GyreError *error);

/* Replaces a path with the one that it would have had before the move. */
GyreStatus relocation_trace_back(const RelocationRoot *relocation, char **path, GyreError *error);

/* For a writer: stores the paths as they are now, and the index's folder. */
GyreStatus relocation_update(Store *store, GyreError *error);

#endif
