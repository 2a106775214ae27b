/* Runs one task on many items: on the threads, and on other ranks if there are any. It knows no job. Values
 * are packed only when they go from one process to another. */
#ifndef GYRE_ENGINE_PARALLEL_TASKS_H
#define GYRE_ENGINE_PARALLEL_TASKS_H

#include "base/packet.h"
#include "engine/engine.h"

/* How a type travels. One with no pointers needs only its size. */
typedef struct {
    size_t size;
    void (*pack)(const void *value, Packet *packet);
    /* Into a zeroed value, which is released also after a failure. Fails only for want of memory. */
    bool (*unpack)(const GyreEngine *engine, Bytes *bytes, void *value);
    void (*release)(void *value);
} Codec;

struct Task {
    /* The result is zeroed at first. */
    GyreStatus (*run)(const Collection *collection, const void *common, const void *input, void *result,
                      GyreError *error);
    Codec common, result;
    /* It writes files of its own, with all the threads. So a rank does one item at a time, and has only the
     * engine: it reads no index meanwhile. */
    bool is_writer;
};

typedef struct {
    const Task *task;
    const void *common;
    size_t count;
    void *context;
    Bytes (*input)(void *context, size_t item); /* with no pointers */

    /* The rank for an item, as any number from 0 up; with NULL, this process does them all. */
    size_t (*rank)(void *context, size_t item);

    /* Runs in order, and never two at once. It may take things out of the result. */
    GyreStatus (*finish)(void *context, size_t item, void *result, GyreError *error);
} Batch;

/* A rank for items that any can do. */
size_t deal_in_turn(void *context, size_t item);

/* The first failure ends it. Many threads may run batches at once. */
GyreStatus batch_run(const Collection *collection, const Batch *batch, GyreError *error);

/* The same, whatever its ranks. */
GyreStatus batch_run_here(const Collection *collection, const Batch *batch, GyreError *error);

#endif
