/* The shape of a site's patch. A wall seen from the side is squeezed and sheared, but in a level photo what
 * was vertical stays so (Perdoch, Chum and Matas, CVPR 2009). */
#ifndef GYRE_EXTRACT_SIFT_SHAPE_H
#define GYRE_EXTRACT_SIFT_SHAPE_H

#include "extract/sift/stages.h"

/* Its samples are `spacing` sigmas apart. */
Patch site_patch(const ScaleSpace *space, const Site *site, float spacing);

/* Stretches and shears an upright site's patch, so that its gradients are about as strong in every direction.
 */
void site_adapt_shape(const SiftWorkspace *workspace, Site *site);

#endif
