/* While a video rests, its frames are each other's best partners, and would crowd out all others. */
#ifndef GYRE_ENGINE_PAIRS_PAUSES_H
#define GYRE_ENGINE_PAIRS_PAUSES_H

#include "engine/collection/look_alikes.h"
#include "engine/pairs/graph.h"

/* Sets every frame's pause from the pairs so far. */
GyreStatus pauses_find(Graph *graph, GyreError *error);

/* For each view whose `count` look-alikes a pause may have used up: its look-alikes among `count` other
 * views. */
GyreStatus pauses_search_beyond(const Collection *collection, const Graph *graph, Neighbourhood wanted,
                                CandidatePairs *candidates, GyreError *error);

#endif
