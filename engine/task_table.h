/* Every task that may run on another rank. Each is defined beside the job that asks for it. */
#ifndef GYRE_ENGINE_TASK_TABLE_H
#define GYRE_ENGINE_TASK_TABLE_H

#include "engine/parallel/tasks.h"

extern const Task TASK_QUERY, TASK_WORD_SEARCH, TASK_VERIFY, TASK_LINK, TASK_LOOK_ALIKES, TASK_OVERLAP,
    TASK_RESEMBLANCE, TASK_PORTION, TASK_SHARD_UPDATE;

extern const Task *const TASK_TABLE[];

#endif
