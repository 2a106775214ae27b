/* The side of every rank but the first. */
#ifndef GYRE_ENGINE_PARALLEL_WORKER_H
#define GYRE_ENGINE_PARALLEL_WORKER_H

#include "engine/parallel/communicator.h"

/* Set the first three, and zero the rest. */
typedef struct {
    int rank, rank_count;
    const Task *const *tasks; /* as the leader's communicator has them */
    GyreEngine *engine;
    GyreIndex *index; /* kept from request to request, or NULL */
    Packet warnings;
} Worker;

/* An empty reply says that memory ran out. */
void worker_serve(Worker *worker, Bytes request, Packet *reply);
void worker_free(Worker *worker);

#endif
