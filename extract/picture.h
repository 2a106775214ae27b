/* Pixels in memory, usually a shrunken view of a larger image. */
#ifndef GYRE_EXTRACT_PICTURE_H
#define GYRE_EXTRACT_PICTURE_H

#include <gyre/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    int width, height;
    int full_width, full_height; /* of the image that these pixels cover, edge to edge */
    uint8_t *rgb;                /* sRGB, three bytes a pixel, rows from the top */
} Picture;

/* Its full size starts as its own size; its pixels are not set. */
GyreStatus picture_new(int width, int height, Picture *picture, GyreError *error);
void picture_free(Picture *picture);

static inline uint8_t *picture_pixel(const Picture *picture, int x, int y) {
    return picture->rgb + ((size_t)y * picture->width + x) * 3;
}

static inline float pixel_luma(const uint8_t *rgb) {
    return 0.299F * (float)rgb[0] + 0.587F * (float)rgb[1] + 0.114F * (float)rgb[2];
}

/* Shrinks a size, keeping its shape, to about `max_pixels` at most. */
void size_fit_pixels(int *width, int *height, int max_pixels);

/* Resamples the top left `span_x` by `span_y` pixels of `source` to a new size. */
GyreStatus picture_resample(const Picture *source, double span_x, double span_y, int width, int height,
                            Picture *result, GyreError *error);

/* A copy whose longer side is at most `max_side`. */
GyreStatus picture_fit(const Picture *source, int max_side, Picture *result, GyreError *error);

/* Makes it upright, given its EXIF orientation. A value outside 2 to 8 counts as upright already. */
GyreStatus picture_turn_upright(Picture *picture, int orientation, GyreError *error);

#endif
