/* Among matches that fit an epipolar geometry, those that are placed well. */
#ifndef GYRE_ENGINE_GEOMETRY_SHARPEST_H
#define GYRE_ENGINE_GEOMETRY_SHARPEST_H

#include "engine/geometry/tentative.h"

/* Fits the geometry again with a radial distortion, and drops from `inliers` those that lie far from their
 * lines for this pair. Fails only for want of memory. */
bool keep_sharpest(const Tentatives *matches, Subset *inliers);

#endif
