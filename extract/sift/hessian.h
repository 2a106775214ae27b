/* A second detector: extrema of the determinant of the Hessian. Besides blobs it finds saddles, such as the
 * corners of a chequerboard, where the difference of Gaussians is 0. */
#ifndef GYRE_EXTRACT_SIFT_HESSIAN_H
#define GYRE_EXTRACT_SIFT_HESSIAN_H

#include "extract/sift/scale_space.h"

/* Appends the keypoints of a scale space that is built already. Their contrast is on the scale of the
 * difference of Gaussians. Fails only for want of memory. */
bool hessian_detect(const ScaleSpace *space, float min_contrast, OctaveKeypoints *keypoints);

#endif
