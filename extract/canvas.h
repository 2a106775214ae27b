/* An image at its full size and depth, upright, to be changed and saved again. */
#ifndef GYRE_EXTRACT_CANVAS_H
#define GYRE_EXTRACT_CANVAS_H

#include "extract/image_file.h"

typedef struct {
    int width, height;
    int bands; /* red, green, blue, and alpha if there are four */
    int white; /* 255 for samples of one byte, or 65535 for those of two */
    void *samples;
    void *image; /* owns them; for image_encode */
} Canvas;

/* As with image_file_read, the caller names the file in the message. Free the canvas before the file. */
GyreStatus canvas_load(const ImageFile *file, Canvas *canvas, GyreError *error);
void canvas_free(Canvas *canvas);

static inline int canvas_get(const Canvas *canvas, size_t pixel, int band) {
    size_t place = pixel * canvas->bands + band;
    return canvas->white == UINT8_MAX ? ((const uint8_t *)canvas->samples)[place]
                                      : ((const uint16_t *)canvas->samples)[place];
}

static inline void canvas_set(Canvas *canvas, size_t pixel, int band, int value) {
    size_t place = pixel * canvas->bands + band;
    if (canvas->white == UINT8_MAX) {
        ((uint8_t *)canvas->samples)[place] = (uint8_t)value;
    } else {
        ((uint16_t *)canvas->samples)[place] = (uint16_t)value;
    }
}

#endif
