/* Cameras' RAW files, through LibRaw. */
#ifndef GYRE_EXTRACT_RAW_H
#define GYRE_EXTRACT_RAW_H

#include "extract/decode.h"

/* As decode_image: from the embedded preview, or where that is missing or tiny, from the sensor's data at
 * half its size. The full size is the sensor's, unless the preview has another shape. */
GyreStatus raw_decode(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error);

#endif
