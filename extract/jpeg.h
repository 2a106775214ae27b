/* JPEG straight through libjpeg-turbo: several times faster than by way of libvips, and with no start-up
 * cost. */
#ifndef GYRE_EXTRACT_JPEG_H
#define GYRE_EXTRACT_JPEG_H

#include "extract/decode.h"
#include "extract/window.h"

/* As decode_image. A CMYK file, which needs colour management, is not decoded: `is_cmyk` is set instead. */
GyreStatus jpeg_decode(const uint8_t *bytes, size_t size, int max_pixels, Decoded *decoded, bool *is_cmyk,
                       GyreError *error);

/* As window_decode, for a file that has been decoded before. */
GyreStatus jpeg_decode_window(const uint8_t *bytes, size_t size, const WindowRequest *request, Window *window,
                              bool *is_cmyk, GyreError *error);

/* From this quality on, colour keeps its full resolution. */
enum { JPEG_FULL_COLOUR_QUALITY = 97 };

/* The caller frees `bytes`. */
GyreStatus jpeg_encode(const Picture *picture, int quality, uint8_t **bytes, size_t *size, GyreError *error);

#endif
