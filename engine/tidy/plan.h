/* Which files are to move, and which of them together. */
#ifndef GYRE_ENGINE_TIDY_PLAN_H
#define GYRE_ENGINE_TIDY_PLAN_H

#include "engine/engine.h"
#include "engine/tidy/batch.h"

/* A surplus file whose RAW file, picture or video would stay behind is left out, with a warning. Free the
 * batches also after a failure. */
GyreStatus tidy_plan(GyreIndex *index, const GyreTidyOptions *options, Batches *batches, GyreError *error);

#endif
