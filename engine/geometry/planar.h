/* The homography that most matches agree on. */
#ifndef GYRE_ENGINE_GEOMETRY_PLANAR_H
#define GYRE_ENGINE_GEOMETRY_PLANAR_H

#include "base/matrix.h"
#include "engine/geometry/tentative.h"

/* So few matches fit an affine map exactly, whatever they are. */
enum { AFFINE_SAMPLE_SIZE = 3 };

/* `inliers` comes out rising, and empty if there is no model. Fails only for want of memory. */
bool planar_find(const Tentatives *matches, Matrix *homography, Subset *inliers);

/* The matches that only just fail to be its inliers, as in a scene that is not quite flat. */
void planar_near_misses(const Tentatives *matches, const Matrix *homography, Subset *near);

#endif
