/* Rank 0's side of a batch that runs on all ranks. */
#ifndef GYRE_ENGINE_PARALLEL_LEADER_H
#define GYRE_ENGINE_PARALLEL_LEADER_H

#include "engine/parallel/tasks.h"

GyreStatus leader_run(const Collection *collection, const Batch *batch, GyreError *error);

#endif
