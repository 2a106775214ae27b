/* Matches in a scene with depth, where no one homography holds. */
#ifndef GYRE_ENGINE_GEOMETRY_EPIPOLAR_H
#define GYRE_ENGINE_GEOMETRY_EPIPOLAR_H

#include "base/matrix.h"
#include "engine/geometry/tentative.h"

/* A line is a weak test, which one wrong match in thirty passes. So this keeps only the matches whose near
 * neighbours move as they do, and among those the ones that fit one fundamental matrix. `inliers` comes out
 * rising. Fails only for want of memory. */
bool epipolar_find(const Tentatives *matches, Subset *inliers);

/* The most that fit one fundamental matrix, for matches that are nearly all right. It tries harder, since
 * most of them may lie on one plane. Fails only for want of memory. */
bool epipolar_consensus(const Tentatives *matches, Subset *inliers);

/* Sampson's distance. */
double epipolar_squared_miss(const Matrix *fundamental, const Tentative *match);

#endif
