/* Changes to the shards of a manifest. Each call belongs in a change to the manifest. */
#ifndef GYRE_ENGINE_INDEXING_SHARD_UPDATES_H
#define GYRE_ENGINE_INDEXING_SHARD_UPDATES_H

#include "engine/engine.h"
#include "engine/indexing/walk.h"
#include "index/shards.h"

/* Each shard, on its own rank, forgets what the index is `to_forget`, and takes in its files of the survey.
 * It also builds its own inverted file, so nothing is left for the leader. */
GyreStatus shard_updates_run(GyreIndex *index, const Survey *survey, GyreError *error);

/* For a change of another kind. */
GyreStatus shard_open_as_index(GyreEngine *engine, const ShardAddress *address, GyreIndex **shard,
                               GyreError *error);

#endif
