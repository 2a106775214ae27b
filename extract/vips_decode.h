/* Every format but ordinary JPEG, through libvips. */
#ifndef GYRE_EXTRACT_VIPS_DECODE_H
#define GYRE_EXTRACT_VIPS_DECODE_H

#include "extract/decode.h"

/* As decode_image. Transparent pixels are laid on light grey, where both black and white drawings show. */
GyreStatus decode_with_vips(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error);

#endif
