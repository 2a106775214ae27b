/* Least-squares models of a subset of the matches. A degenerate subset gives a matrix that is not finite, and
 * no match is an inlier to that. */
#ifndef GYRE_ENGINE_GEOMETRY_FIT_H
#define GYRE_ENGINE_GEOMETRY_FIT_H

#include "base/matrix.h"
#include "engine/geometry/tentative.h"

/* Three matches or more. */
Matrix fit_affine(const Tentative *matches, Subset subset);

/* Four or more, which it maps in front of the camera. `weights` has one for each of the subset, or is NULL.
 */
Matrix fit_homography(const Tentative *matches, Subset subset, const float *weights);

/* Eight or more. It has rank 2, and b' F a = 0. */
Matrix fit_fundamental(const Tentative *matches, Subset subset);

#endif
