/* The pairs of images that may be copies, by their visual words or their layout. */
#ifndef GYRE_ENGINE_DUPLICATES_CANDIDATES_H
#define GYRE_ENGINE_DUPLICATES_CANDIDATES_H

#include "engine/collection/look_alikes.h"

Neighbourhood candidates_neighbourhood(const Collection *collection, bool with_similar);

/* The likeliest first. Searches only for the images that no earlier run has, and saves as it goes. */
GyreStatus candidates_find(const Collection *collection, bool with_similar, CandidatePairs *candidates,
                           GyreError *error);

#endif
