/* Matches in a scene with depth, where no one homography holds. */
#ifndef GYRE_ENGINE_GEOMETRY_EPIPOLAR_H
#define GYRE_ENGINE_GEOMETRY_EPIPOLAR_H

#include "engine/geometry/tentative.h"

/* A line is a weak test, which one wrong match in thirty passes. So this keeps only the matches whose near
 * neighbours move as they do, and among those the ones that fit one fundamental matrix. `inliers` comes out
 * rising. Fails only for want of memory. */
bool epipolar_find(const Tentatives *matches, Subset *inliers);

#endif
