/* A caller's pixels as an image file in memory. */
#ifndef GYRE_EXTRACT_RASTER_H
#define GYRE_EXTRACT_RASTER_H

#include "extract/decode.h"

/* The same picture gives the same bytes, whatever its stride and its order of channels. */
GyreStatus raster_wrap(const GyreSource *source, ImageFile *file, GyreError *error);

/* Whether raster_decode takes it: it came from raster_wrap, and is opaque, with 8 bits. */
bool raster_is_plain(const ImageFile *file);

/* As decode_image for the whole, with no decoder. */
GyreStatus raster_decode(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error);

#endif
