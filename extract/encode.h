/* From pixels to the bytes of a file, through libvips. */
#ifndef GYRE_EXTRACT_ENCODE_H
#define GYRE_EXTRACT_ENCODE_H

#include "extract/picture.h"

/* The format is the one that `name` ends with. The caller frees the bytes. */
GyreStatus picture_encode(const Picture *picture, const char *name, uint8_t **bytes, size_t *size,
                          GyreError *error);

/* As picture_encode, for an image of libvips' own. */
GyreStatus image_encode(void *image, const char *name, uint8_t **bytes, size_t *size, GyreError *error);

/* Fails unless `name` ends as one of the formats that Gyre writes. */
GyreStatus encode_check_name(const char *name, GyreError *error);

#endif
