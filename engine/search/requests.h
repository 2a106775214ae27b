/* From the paths that a caller names to the files that are searched for. */
#ifndef GYRE_ENGINE_SEARCH_REQUESTS_H
#define GYRE_ENGINE_SEARCH_REQUESTS_H

#include "engine/engine.h"

/* A task's input. */
typedef struct {
    GyreBox box;
    size_t place;                /* among the caller's paths */
    bool is_optional;            /* it was found in a folder, and need not be an image */
    const GyreSource *in_memory; /* or NULL; then the path is only a label. No other rank is given one */
    char path[];
} QueryRequest;

typedef struct {
    QueryRequest **items;
    size_t count, capacity;
} QueryRequests;

/* `boxes` is NULL, or has one for each source. Free them also after a failure. */
GyreStatus requests_list(const Store *store, const GyreSource *sources, size_t count, const GyreBox *boxes,
                         bool walks_folders, QueryRequests *requests, GyreError *error);
void requests_free(QueryRequests *requests);

#endif
