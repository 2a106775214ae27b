/* A picture as another camera would see it. */
#ifndef GYRE_EXTRACT_WARP_H
#define GYRE_EXTRACT_WARP_H

#include "base/matrix.h"
#include "extract/picture.h"

/* `warp` leads from the source's own pixels to those of the result. Where it shrinks, pixels are averaged.
 * What lies outside the source repeats its edge. */
GyreStatus picture_warp(const Picture *source, Matrix warp, int width, int height, Picture *result,
                        GyreError *error);

#endif
