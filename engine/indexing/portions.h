/* Several ranks fill one plain index. Each reads its portion of the new files into a temporary index beside
 * it, and the leader then merges those. Both calls belong in a change to the index. */
#ifndef GYRE_ENGINE_INDEXING_PORTIONS_H
#define GYRE_ENGINE_INDEXING_PORTIONS_H

#include "engine/engine.h"
#include "engine/indexing/plan.h"

/* Merges and deletes any portions that there are: this run's, or those that a dead one left, with any number
 * of ranks. */
GyreStatus portions_collect(GyreIndex *index, GyreError *error);

/* Has the ranks read the plan's files, and collects the portions. Leaves in the plan the files that have
 * probably only moved, which the leader can tell without decoding them. */
GyreStatus portions_take_in(GyreIndex *index, const Survey *survey, Plan *plan, GyreError *error);

#endif
