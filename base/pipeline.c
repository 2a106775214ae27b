#include "base/pipeline.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* How far work may run ahead of a slow item or a slow finish. It bounds the memory held by results. */
enum { SLOTS_PER_THREAD = 32 };

typedef struct {
    const Pipeline *pipeline;
    size_t slot_count;
    char *results;
    atomic_bool *ready;
    atomic_size_t started, finished;
    atomic_bool finishing;
    atomic_int status;
    GyreError *error;
} Run;

static void *result_of(const Run *run, size_t item) {
    return run->results + item % run->slot_count * run->pipeline->result_size;
}

static void release(Run *run, size_t item) {
    if (run->pipeline->release != NULL) {
        run->pipeline->release(result_of(run, item));
    }
    run->ready[item % run->slot_count] = false;
}

static bool next_is_ready(Run *run) {
    return run->status == GYRE_OK && run->ready[run->finished % run->slot_count];
}

/* The outer loop catches an item that became ready just as this thread was leaving. */
static void finish_what_is_ready(Run *run) {
    while (next_is_ready(run) && !atomic_exchange(&run->finishing, true)) {
        while (next_is_ready(run)) {
            size_t item = run->finished;
            run->status =
                run->pipeline->finish(run->pipeline->context, item, result_of(run, item), run->error);
            release(run, item);
            run->finished = item + 1;
        }
        run->finishing = false;
    }
}

static void take_items(Run *run) {
    for (size_t item = run->started++; item < run->pipeline->count; item = run->started++) {
        while (run->status == GYRE_OK && item >= run->finished + run->slot_count) {
            nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
        }
        if (run->status != GYRE_OK) {
            return;
        }
        memset(result_of(run, item), 0, run->pipeline->result_size);
        run->pipeline->work(run->pipeline->context, item, result_of(run, item));
        run->ready[item % run->slot_count] = true;
        finish_what_is_ready(run);
    }
}

GyreStatus pipeline_run(const Pipeline *pipeline, int threads, GyreError *error) {
    if (pipeline->count == 0) {
        return GYRE_OK;
    }
    size_t slot_count = min_size(pipeline->count, (size_t)threads * SLOTS_PER_THREAD);
    Run run = {.pipeline = pipeline,
               .slot_count = slot_count,
               .results = array_new(slot_count, pipeline->result_size),
               .ready = array_new_zeroed(slot_count, sizeof *run.ready),
               .error = error};

    if (run.results == NULL || run.ready == NULL) {
        run.status = FAIL_MEMORY(error);
    } else if (pipeline->count == 1 || threads == 1) {
        take_items(&run);
    } else {
#pragma omp parallel num_threads(threads)
        take_items(&run);
        for (size_t slot = 0; slot < slot_count; slot++) {
            if (run.ready[slot]) {
                release(&run, slot);
            }
        }
    }
    free(run.results);
    free(run.ready);
    return (GyreStatus)run.status;
}
