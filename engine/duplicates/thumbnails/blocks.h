/* Two aligned planes compared block by block. Each block may differ in brightness and a little in contrast.
 */
#ifndef GYRE_ENGINE_DUPLICATES_BLOCKS_H
#define GYRE_ENGINE_DUPLICATES_BLOCKS_H

#include "engine/duplicates/thumbnails/evidence.h"
#include "engine/duplicates/thumbnails/plane.h"

/* The second is NaN where there is nothing to compare. */
BlockTally blocks_compare(const Plane *first, const Plane *second, float noise);

#endif
