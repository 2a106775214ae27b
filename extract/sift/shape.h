/* The shape of a keypoint's patch. A wall seen from the side is squeezed and sheared, but in a level photo
 * what was vertical stays so (Perdoch, Chum and Matas, CVPR 2009). */
#ifndef GYRE_EXTRACT_SIFT_SHAPE_H
#define GYRE_EXTRACT_SIFT_SHAPE_H

#include "extract/sift/stages.h"

/* Its samples are `spacing` sigmas apart. */
Patch keypoint_patch(const ScaleSpace *space, const OctaveKeypoint *keypoint, float spacing);

/* Stretches and shears an upright keypoint's patch, so that its gradients are about as strong in every
 * direction.
 */
void keypoint_adapt_shape(const SiftWorkspace *workspace, OctaveKeypoint *keypoint);

#endif
