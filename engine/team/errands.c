#include "engine/team/errands.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/pipeline.h"
#include "engine/team/team.h"

#include <stdlib.h>

/* A request names a task by its place here. */
static Task *const TASKS[] = {task_query, task_neighbours, task_overlap, task_resemblance};

enum { ITEMS_A_RANK = 256 };

typedef struct {
    const Sweep *sweep;
    const Errands *errands;
} Run;

typedef struct {
    GyreStatus status;
    GyreError error;
    Packet output;
} Done;

static void work(void *context, size_t item, void *result) {
    const Run *run = context;
    const Errands *errands = run->errands;
    Done *done = result;
    done->status = errands->task(run->sweep, errands->common.start,
                                 errands->input(errands->context, item).start, &done->output, &done->error);
    done->status = done->output.is_short ? FAIL_MEMORY(&done->error) : done->status;
}

static GyreStatus finish(void *context, size_t item, void *result, GyreError *error) {
    const Errands *errands = ((const Run *)context)->errands;
    const Done *done = result;
    return done->status == GYRE_OK
               ? errands->finish(errands->context, item, packet_bytes(&done->output), error)
               : FAIL(error, done->status, "%s", done->error.message);
}

static void release(void *result) {
    free(((Done *)result)->output.bytes);
}

static GyreStatus run_here(const Sweep *sweep, const Errands *errands, GyreError *error) {
    Run run = {sweep, errands};
    return pipeline_run(&(Pipeline){errands->count, sizeof(Done), &run, work, finish, release},
                        sweep->index->engine->threads, error);
}

typedef struct {
    Bytes inputs[ITEMS_A_RANK];
    Packet *made;
} Portion;

static Bytes portion_input(void *context, size_t item) {
    return ((Portion *)context)->inputs[item];
}

static GyreStatus portion_finish(void *context, size_t item, Bytes output, GyreError *error) {
    (void)item;
    Packet *made = ((Portion *)context)->made;
    packet_put(made, output.start, output.size);
    return made->is_short ? FAIL_MEMORY(error) : GYRE_OK;
}

/* Items are dealt out like cards. */
GyreStatus errands_do_share(GyreIndex *index, int rank, int size, Bytes orders, Packet *made,
                            GyreError *error) {
    Portion portion = {.made = made};
    Errands errands = {.context = &portion, .input = portion_input, .finish = portion_finish};
    errands.task = TASKS[*(const size_t *)bytes_take(&orders).start];
    errands.common = bytes_take(&orders);
    for (int item = 0; orders.size > 0; item++) {
        Bytes input = bytes_take(&orders);
        if (item % size == rank) {
            portion.inputs[errands.count++] = input;
        }
    }
    return run_here(&(Sweep){index, index->catalog}, &errands, error);
}

static GyreStatus run_round(const Sweep *sweep, const Errands *errands, size_t first, size_t end,
                            GyreError *error) {
    size_t size = (size_t)sweep->index->engine->team->size;
    size_t task = 0;
    while (TASKS[task] != errands->task) {
        task++;
    }
    Packet orders = {0};
    packet_put(&orders, &task, sizeof task);
    packet_put(&orders, errands->common.start, errands->common.size);
    for (size_t item = first; item < end; item++) {
        Bytes input = errands->input(errands->context, item);
        packet_put(&orders, input.start, input.size);
    }

    Packet *made = array_new_zeroed(size, sizeof *made);
    Bytes *outputs = array_new(size, sizeof *outputs);
    GyreStatus status = made != NULL && outputs != NULL && !orders.is_short
                            ? team_run(sweep->index, SHARE_ERRANDS, packet_bytes(&orders), made, error)
                            : FAIL_MEMORY(error);
    for (size_t rank = 0; status == GYRE_OK && rank < size; rank++) {
        outputs[rank] = bytes_take(&(Bytes){made[rank].bytes, made[rank].size});
    }
    for (size_t item = first; status == GYRE_OK && item < end; item++) {
        status = errands->finish(errands->context, item, bytes_take(&outputs[(item - first) % size]), error);
    }
    for (size_t rank = 0; made != NULL && rank < size; rank++) {
        free(made[rank].bytes);
    }
    free(made);
    free(outputs);
    free(orders.bytes);
    return status;
}

GyreStatus errands_run(const Sweep *sweep, const Errands *errands, GyreError *error) {
    const Team *team = sweep->index->engine->team;
    if (team == NULL || errands->count < 2) {
        return run_here(sweep, errands, error);
    }
    size_t step = (size_t)team->size * ITEMS_A_RANK;
    GyreStatus status = GYRE_OK;
    for (size_t first = 0; status == GYRE_OK && first < errands->count; first += step) {
        status = run_round(sweep, errands, first, min_size(first + step, errands->count), error);
    }
    return status;
}
