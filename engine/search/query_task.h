/* From one request to its hits: the task that a query runs for each image. */
#ifndef GYRE_ENGINE_SEARCH_QUERY_TASK_H
#define GYRE_ENGINE_SEARCH_QUERY_TASK_H

#include "engine/search/requests.h"
#include "engine/search/retrieval.h"

/* What TASK_QUERY has in common for all requests. */
typedef struct {
    size_t top;
    const bool *admitted; /* as in Query */
    size_t admitted_count;
} QueryLimits;

/* Its result. */
typedef struct {
    GyreStatus status; /* of reading the file */
    GyreError error;
    bool damaged;
    Retrieval retrieval;
} QueryResult;

#endif
