/* Whether two images' matches agree on one geometry. */
#ifndef GYRE_ENGINE_GEOMETRY_VERIFY_H
#define GYRE_ENGINE_GEOMETRY_VERIFY_H

#include "base/matrix.h"
#include "engine/geometry/tentative.h"

typedef struct {
    bool verified;
    int planar_count;  /* the homography's inliers; 0 if it does not hold by itself */
    Matrix homography; /* in frame units */
    Subset inliers;    /* of the geometry that explains more; the caller frees them */
    int support;       /* matches that look right, even if too few to verify */
    double spread;     /* the larger of the two areas that the inliers span */
} Verdict;

/* Fails only for want of memory. */
bool verify_geometry(const Tentatives *matches, int min_inliers, Verdict *verdict);

#endif
