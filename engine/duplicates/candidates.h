/* The pairs of images that may be copies, by their visual words or their layout. */
#ifndef GYRE_ENGINE_DUPLICATES_CANDIDATES_H
#define GYRE_ENGINE_DUPLICATES_CANDIDATES_H

#include "engine/collection/sweep.h"

Neighbourhood candidates_neighbourhood(const Sweep *sweep, bool with_similar);

/* The likeliest first. Searches only for the images that no earlier run has, and saves as it goes. */
GyreStatus candidates_find(const Sweep *sweep, bool with_similar, Candidates *candidates, GyreError *error);

#endif
