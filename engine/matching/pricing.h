/* What matches are worth: the exact solver prices the transport between their orientation histograms. */
#ifndef GYRE_ENGINE_MATCHING_PRICING_H
#define GYRE_ENGINE_MATCHING_PRICING_H

#include "engine/matching/comparison.h"

/* Sets their distances and worths under the preset's cost. The inliers of all go to the solver together, in
 * batches that use the engine's threads unless the call comes from a parallel region. */
GyreStatus price_comparisons(const GyreEngine *engine, Comparison *const *comparisons, size_t count,
                             GyreError *error);

#endif
