/* What a stitcher needs from one pair. */
#ifndef GYRE_CLI_EXPORTS_CONTROL_POINTS_H
#define GYRE_CLI_EXPORTS_CONTROL_POINTS_H

#include "base/matrix.h"

#include <gyre/gyre.h>

enum { CONTROL_POINTS = 25 };

/* Inliers that lie on the pair's homography, as far from each other as they can. Returns how many. */
int control_points_choose(const GyrePair *pair, GyreCorrespondence chosen[CONTROL_POINTS]);

Matrix control_points_homography(const GyrePair *pair);

/* From directions to the pixels of an image. The focal length is a share of its diagonal. */
Matrix control_points_camera(const GyreFile *file, double focal_length);

/* The focal length, over the image's diagonal, at which the homography is most nearly a turn of the camera.
 * NaN if the pair does not tell. */
double control_points_focal_length(const GyrePair *pair);

#endif
