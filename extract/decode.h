/* From an image file's bytes to upright pixels. */
#ifndef GYRE_EXTRACT_DECODE_H
#define GYRE_EXTRACT_DECODE_H

#include "extract/image_file.h"
#include "extract/picture.h"

typedef struct {
    Picture picture;
    int quality;  /* a JPEG's quality setting, 1 to 100; 0 for other formats */
    bool damaged; /* part of the picture is missing or garbled */
} Decoded;

/* Decodes the first page, shrunk to about `max_pixels` at most. As with image_file_read, the caller names the
 * file in the message. */
GyreStatus decode_image(const ImageFile *file, int max_pixels, Decoded *decoded, GyreError *error);

/* Fails if an image of this size is past the limit. To be asked before any pixel is decoded. */
GyreStatus decode_check_size(int width, int height, GyreError *error);

#endif
