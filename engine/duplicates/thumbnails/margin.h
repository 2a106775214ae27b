/* What a picture has beyond the part that it shares with another. */
#ifndef GYRE_ENGINE_DUPLICATES_MARGIN_H
#define GYRE_ENGINE_DUPLICATES_MARGIN_H

#include "base/numbers.h"
#include "engine/duplicates/thumbnails/evidence.h"
#include "engine/duplicates/thumbnails/plane.h"

#include <stdlib.h>

/* The region of one flat colour that reaches in from a picture's edges, if there is one. */
typedef struct {
    const Picture *picture;
    const uint8_t *colour;       /* NULL if there is none */
    uint8_t bare[PLANE_PIXELS];  /* pixels of that colour */
    uint8_t whole[PLANE_PIXELS]; /* with the lettering on it, and a margin */
} Border;

/* Fails only for want of memory. */
bool border_find(const Picture *picture, Border *border);

/* The largest difference of any channel. */
static inline int colour_gap(const uint8_t *a, const uint8_t *b) {
    return max_int(abs(a[0] - b[0]), max_int(abs(a[1] - b[1]), abs(a[2] - b[2])));
}

/* `homography` leads from this thumbnail to the other. */
Margin margin_measure(const Border *own, const Border *other, Matrix homography, Cover cover);

#endif
