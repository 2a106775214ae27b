/* How two aligned pictures are framed. Cropping, resizing, flipping and quarter turns keep rows and columns
 * straight, which a camera that was lifted again never quite does. */
#ifndef GYRE_ENGINE_COPIES_FRAMING_H
#define GYRE_ENGINE_COPIES_FRAMING_H

#include "engine/copies/alignment.h"

typedef struct {
    bool is_square;    /* rows and columns of one are rows and columns of the other */
    bool overhangs[2]; /* whether the still one, and the moving one, reaches past the other */
} Framing;

/* `warped` is the moving plane as aligned, NaN where it is not. `growth` is the area of a still pixel in
 * moving ones, and `noise` is in grey levels. */
Framing framing_measure(const Plane *warped, const Plane *moving, const Alignment *alignment, double growth,
                        double noise);

#endif
