/* Stored paths are absolute. When an index has moved together with its photos, as on a drive that is mounted
 * somewhere else, the folder that it was last written in tells where they are now. */
#ifndef GYRE_INDEX_HOME_H
#define GYRE_INDEX_HOME_H

#include "index/store.h"

/* The index's folder then and now, less the names that both end with. Both are NULL if it has not moved. */
typedef struct {
    char *then, *now;
} Home;

GyreStatus home_load(const Store *store, Database *database, Home *home, GyreError *error);
void home_free(Home *home);

/* Replaces a stored path, if its file has moved along with the index. */
GyreStatus home_follow(const Home *home, char **path, GyreError *error);

/* Replaces a path with the one that it would have had before the move. */
GyreStatus home_trace_back(const Home *home, char **path, GyreError *error);

/* For a writer: stores the paths as they are now, and the index's folder. */
GyreStatus home_update(Store *store, GyreError *error);

#endif
