/* VLFeat's filter as a view on memory of ours. Its struct is public; it allocates only in vl_sift_new, and in
 * vl_sift_detect when the keypoint buffer is full. */
#ifndef GYRE_EXTRACT_SIFT_VLFEAT_H
#define GYRE_EXTRACT_SIFT_VLFEAT_H

#include "extract/sift/scale_space.h"

#include <vl/sift.h>

/* A filter with SIFT's usual parameters, set on an octave of this size, with no buffers and no gradients yet.
 */
VlSiftFilt vlfeat_view(int exponent, int width, int height);

VlSiftKeypoint keypoint_to_vlfeat(const OctaveKeypoint *keypoint, int exponent);

/* The keypoint that `filter` has just detected, on the octave with this number in our scale space. */
OctaveKeypoint keypoint_from_vlfeat(const VlSiftFilt *filter, const VlSiftKeypoint *theirs, int octave);

#endif
