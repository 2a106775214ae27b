/* Gives images that came from an index of format 1 their facts and upright features, from those of their
 * files that are there. */
#ifndef GYRE_ENGINE_INDEXING_BACKFILL_H
#define GYRE_ENGINE_INDEXING_BACKFILL_H

#include "engine/engine.h"

/* Whether the index is of an older format, or has images with no facts. */
GyreStatus backfill_is_due(Database *database, bool *is_due, GyreError *error);

/* Belongs in a writer's transaction, and commits as it goes. An image with no sound file stays in the queue.
 */
GyreStatus backfill_run(GyreIndex *index, GyreError *error);

#endif
