/* How two aligned thumbnails are framed. */
#ifndef GYRE_ENGINE_DUPLICATES_FRAMING_H
#define GYRE_ENGINE_DUPLICATES_FRAMING_H

#include "engine/duplicates/thumbnails/alignment.h"
#include "engine/duplicates/thumbnails/evidence.h"

/* `warped` is the moving plane as aligned, NaN where it is not. `growth` is the area of a fixed pixel in
 * moving ones, and `noise` is in grey levels. */
Framing framing_measure(const Plane *warped, const Plane *moving, const Alignment *alignment, double growth,
                        double noise);

#endif
