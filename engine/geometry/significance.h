/* How unlikely it is that matches agree on a geometry by chance: the a-contrario test (Moisan and Stival,
 * IJCV 2004; Rabin, Delon, Gousseau and Moisan, 3DPVT 2010). It looks at the two images alone, so it means
 * the same in every collection. */
#ifndef GYRE_ENGINE_GEOMETRY_SIGNIFICANCE_H
#define GYRE_ENGINE_GEOMETRY_SIGNIFICANCE_H

#include "engine/geometry/tentative.h"

typedef enum { MODEL_HOMOGRAPHY, MODEL_EPIPOLAR } Model;

/* Minus the decimal logarithm of the number of false alarms: at s, chance gives such inliers once in 10^s
 * pairs of images. `inliers` is in rising order. */
double significance_of(const Tentatives *matches, Subset inliers, Model model);

#endif
