/* How much of what two images should have in common their inliers account for. A watermark, a logo or a word
 * matches well in its own place, and leaves the rest unexplained. */
#ifndef GYRE_ENGINE_MATCHING_COVERAGE_H
#define GYRE_ENGINE_MATCHING_COVERAGE_H

#include "base/matrix.h"
#include "engine/matching/view.h"

#include <gyre/gyre.h>

typedef struct {
    double
        reach; /* the share of the features that have an inlier nearby, over that for evenly strewn inliers */
    double recall;  /* inliers for each feature */
    double share;   /* the same, but among all of an image's features */
    double in_line; /* the share of the inliers that lie along one line, in the image where it is less */
} Coverage;

/* Among the features that the other image should show too, in the image where it is greater. `homography`
 * leads from A to B; with NULL, all features count. */
Coverage coverage_measure(const View *view_a, const View *view_b, const Matrix *homography,
                          const GyreCorrespondence *inliers, size_t count);

#endif
