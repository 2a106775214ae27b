#include "engine/parallel/tasks.h"

#include "base/error.h"
#include "base/pipeline.h"
#include "engine/parallel/leader.h"

#include <stdalign.h>

typedef struct {
    const Collection *collection;
    const Batch *batch;
} Run;

typedef struct {
    GyreStatus status;
    GyreError error;
    void (*release)(void *value);
    alignas(max_align_t) char result[];
} Slot;

size_t deal_in_turn(void *context, size_t item) {
    (void)context;
    return item;
}

static void work(void *context, size_t item, void *result) {
    const Run *run = context;
    const Batch *batch = run->batch;
    Slot *slot = result;
    slot->release = batch->task->result.release;
    slot->status = batch->task->run(run->collection, batch->common, batch->input(batch->context, item).start,
                                    slot->result, &slot->error);
}

static GyreStatus finish(void *context, size_t item, void *result, GyreError *error) {
    const Batch *batch = ((const Run *)context)->batch;
    Slot *slot = result;
    return slot->status == GYRE_OK ? batch->finish(batch->context, item, slot->result, error)
                                   : FAIL(error, slot->status, "%s", slot->error.message);
}

static void release(void *result) {
    Slot *slot = result;
    if (slot->release != NULL) {
        slot->release(slot->result);
    }
}

GyreStatus batch_run_here(const Collection *collection, const Batch *batch, GyreError *error) {
    Run run = {collection, batch};
    size_t size =
        (sizeof(Slot) + batch->task->result.size + alignof(Slot) - 1) / alignof(Slot) * alignof(Slot);
    return pipeline_run(&(Pipeline){batch->count, size, &run, work, finish, release},
                        batch->task->is_writer ? 1 : collection->index->engine->threads, error);
}

GyreStatus batch_run(const Collection *collection, const Batch *batch, GyreError *error) {
    return collection->index->engine->communicator != NULL && batch->rank != NULL
               ? leader_run(collection, batch, error)
               : batch_run_here(collection, batch, error);
}
