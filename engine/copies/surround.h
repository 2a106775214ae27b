/* What a picture has beyond the part that it shares with another. */
#ifndef GYRE_ENGINE_COPIES_SURROUND_H
#define GYRE_ENGINE_COPIES_SURROUND_H

#include "base/numbers.h"
#include "engine/copies/plane.h"

#include <stdlib.h>

/* The region of one flat colour that reaches in from a picture's edges, if there is one. */
typedef struct {
    const Picture *picture;
    const uint8_t *colour;       /* NULL if there is none */
    uint8_t bare[PLANE_PIXELS];  /* pixels of that colour */
    uint8_t whole[PLANE_PIXELS]; /* with the lettering on it, and a margin */
} Frame;

/* Fails only for want of memory. */
bool frame_find(const Picture *picture, Frame *frame);

/* The largest difference of any channel. */
static inline int colour_gap(const uint8_t *a, const uint8_t *b) {
    return max_int(abs(a[0] - b[0]), max_int(abs(a[1] - b[1]), abs(a[2] - b[2])));
}

typedef enum {
    SURROUND_NONE,
    SURROUND_PADDING, /* a frame, a caption or a window: nothing that would be missed */
    SURROUND_PICTURE, /* more of the same photograph */
    SURROUND_COLLAGE  /* other pictures */
} Surround;

/* Whether one's frame lies over part of the other's picture. That part then counts as beyond what they share.
 */
typedef enum { COVER_NONE, COVER_BY_OWN, COVER_BY_OTHER } Cover;

/* `homography` leads from this thumbnail to the other. */
Surround surround_classify(const Frame *own, const Frame *other, Matrix homography, Cover cover);

#endif
