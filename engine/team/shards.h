/* Indexing by a team. Each rank writes a shard beside the index, a database that no other process opens
 * meanwhile, and the leader then takes the shards in. Both of the leader's calls belong in a change to the
 * index. */
#ifndef GYRE_ENGINE_TEAM_SHARDS_H
#define GYRE_ENGINE_TEAM_SHARDS_H

#include "engine/indexing/plan.h"
#include "engine/team/team.h"

/* Merges and deletes any shards that there are: this run's, or those that a dead one left, with any number of
 * ranks. */
GyreStatus shards_collect(GyreIndex *index, GyreError *error);

/* Has the team read the plan's files, and collects the shards. Leaves in the plan the files that have
 * probably only moved, which the leader can tell without decoding them. */
GyreStatus shards_take_in(GyreIndex *index, const Survey *survey, Plan *plan, GyreError *error);

GyreStatus shards_do_share(GyreIndex *index, int rank, int size, Bytes orders, Packet *made,
                           GyreError *error);

#endif
