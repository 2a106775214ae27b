#ifndef GYRE_EXTRACT_SIFT_BUDGET_H
#define GYRE_EXTRACT_SIFT_BUDGET_H

#include "extract/features.h"
#include "extract/sift/scale_space.h"

/* Gives the `wanted` keypoints most worth describing, best first. Strong and large ones are preferred, but
 * less so with each that is already taken nearby, and much less so for upright features. Fails only for want
 * of memory. */
bool budget_choose(const OctaveKeypoints *keypoints, int width, int height, FeatureKind kind, size_t wanted,
                   OctaveKeypoints *result);

#endif
