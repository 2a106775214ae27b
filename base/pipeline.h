/* Work on many items in parallel, and finish them one at a time and in order. */
#ifndef GYRE_BASE_PIPELINE_H
#define GYRE_BASE_PIPELINE_H

#include <gyre/status.h>

#include <stddef.h>

typedef struct {
    size_t count;
    size_t result_size; /* each item gets this many zeroed bytes, from `work` to `release` */
    void *context;

    /* Runs on many threads at once. A failure is for the result to carry. */
    void (*work)(void *context, size_t item, void *result);

    /* Runs on any thread, never two at once. A failure ends the pipeline. */
    GyreStatus (*finish)(void *context, size_t item, void *result, GyreError *error);

    /* Runs for every item that was worked on, finished or not. May be NULL. */
    void (*release)(void *result);
} Pipeline;

/* A single item, or any on one thread, is worked on outside a parallel region, so that it may open its own.
 */
GyreStatus pipeline_run(const Pipeline *pipeline, int threads, GyreError *error);

#endif
