/* The geometries that two images' matches agree on, and how far that goes beyond chance. */
#ifndef GYRE_ENGINE_GEOMETRY_VERIFY_H
#define GYRE_ENGINE_GEOMETRY_VERIFY_H

#include "base/matrix.h"
#include "engine/geometry/tentative.h"

typedef struct {
    Subset inliers;
    double significance; /* as from significance_of */
    double spread;       /* the larger of the two areas that the inliers span; 0 if they lie on a line */
} Consensus;

typedef struct {
    Matrix homography; /* in frame units */
    Consensus planar, epipolar;
    Subset near_misses; /* of the homography */
} Geometry;

/* Fails only for want of memory. Free the geometry in either case. */
bool geometry_find(const Tentatives *matches, Geometry *geometry);
void geometry_free(Geometry *geometry);

/* Epipolar geometry has more freedom, so it is preferred only with this many times the inliers. */
#define EPIPOLAR_MARGIN 1.25

#endif
