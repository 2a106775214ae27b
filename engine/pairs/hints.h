/* Candidates that do not depend on what the images show. */
#ifndef GYRE_ENGINE_PAIRS_HINTS_H
#define GYRE_ENGINE_PAIRS_HINTS_H

#include "engine/pairs/graph.h"

/* Each frame with the `count` that follow it: by the camera's clock, or else by their names in one folder. */
GyreStatus hints_from_order(const Graph *graph, int count, CandidatePairs *candidates, GyreError *error);

/* Each frame with the `count` that were taken nearest to it. */
GyreStatus hints_from_places(const Graph *graph, int count, CandidatePairs *candidates, GyreError *error);

#endif
