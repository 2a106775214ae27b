/* From a verified pair's few inliers to all the matches that it has. */
#ifndef GYRE_ENGINE_MATCHING_GROWTH_H
#define GYRE_ENGINE_MATCHING_GROWTH_H

#include "engine/matching/comparison.h"

/* Looks for each feature where the inliers around it lead, and keeps what lies close to one epipolar
 * geometry. A keypoint is named by its first feature, so that a point keeps its number from pair to pair.
 * Fails only for want of memory. */
bool comparison_grow(const GyreEngine *engine, const View *a, const View *b, Comparison *comparison);

#endif
