/* The points that a stitcher gets for one seam. */
#ifndef GYRE_ENGINE_PAIRS_CONTROLS_H
#define GYRE_ENGINE_PAIRS_CONTROLS_H

#include "engine/pairs/graph.h"

enum { MOST_CONTROLS = 25 };

/* The comparison leads from `a` to `b`. Fails only for want of memory. */
bool controls_choose(const Frame *a, const Frame *b, const Comparison *comparison,
                     GyreCorrespondence controls[MOST_CONTROLS], size_t *count);

#endif
