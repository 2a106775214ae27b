/* Many small tasks that only read the index, from flat bytes to flat bytes. They are spread over the threads,
 * and over the team's processes if there is a team. */
#ifndef GYRE_ENGINE_TEAM_ERRANDS_H
#define GYRE_ENGINE_TEAM_ERRANDS_H

#include "base/packet.h"
#include "engine/engine.h"

/* A job's hold on an index. */
typedef struct {
    GyreIndex *index;
    Catalog *catalog;
} Sweep;

typedef GyreStatus Task(const Sweep *sweep, const void *common, const void *input, Packet *output,
                        GyreError *error);

/* Each is beside the job that asks for it. */
Task task_query, task_neighbours, task_overlap, task_resemblance;

typedef struct {
    Task *task;
    Bytes common;
    size_t count;
    void *context;
    Bytes (*input)(void *context, size_t item);
    /* Runs in order, and never two at once. */
    GyreStatus (*finish)(void *context, size_t item, Bytes output, GyreError *error);
} Errands;

/* The first failure ends them. */
GyreStatus errands_run(const Sweep *sweep, const Errands *errands, GyreError *error);

GyreStatus errands_do_share(GyreIndex *index, int rank, int size, Bytes orders, Packet *made,
                            GyreError *error);

#endif
