/* Drawing on a picture. Whatever falls outside it is left out. */
#ifndef GYRE_EXTRACT_DRAWING_H
#define GYRE_EXTRACT_DRAWING_H

#include "base/matrix.h"
#include "extract/picture.h"

typedef struct {
    uint8_t rgb[3];
    float opacity;
    float width; /* in pixels */
} Pen;

/* Smooth, with round ends; so a line of no length is a dot. Both ends lie on the picture, or near it. */
void draw_line(Picture *picture, Point from, Point to, const Pen *pen);

/* `part` must fit. */
void draw_picture(Picture *picture, const Picture *part, int left, int top);

#endif
