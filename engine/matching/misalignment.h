#ifndef GYRE_ENGINE_MATCHING_MISALIGNMENT_H
#define GYRE_ENGINE_MATCHING_MISALIGNMENT_H

#include <gyre/gyre.h>

/* How far the inliers miss the best shift and scaling, over how far they lie apart. It is near 0 for a thing
 * that was pasted into both images, and hardly ever for one that two cameras saw. */
double misalignment_of(const GyreCorrespondence *inliers, size_t count);

#endif
