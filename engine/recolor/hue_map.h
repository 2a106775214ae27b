/* How far each hue of one image moves to give it another's hues. Hues are in turns. */
#ifndef GYRE_ENGINE_RECOLOR_HUE_MAP_H
#define GYRE_ENGINE_RECOLOR_HUE_MAP_H

#include "engine/recolor/hue.h"

/* What becomes of the hues of one bin. All are measured from the bin's middle. */
typedef struct {
    float shift, slope;
    float least, most; /* the arc of the palette's hues in which they end */
} HueMove;

typedef struct {
    HueMove bins[MAP_BINS];
} HueMap;

/* By the optimal plan for quadratic cost. */
GyreStatus hue_map_make(const double from[MAP_BINS], const double to[MAP_BINS], HueMap *map,
                        GyreError *error);

/* For a pixel among others whose mean has `local_hue`. It moves as they do, and stays on their arc. */
float hue_map_shift(const HueMap *map, float local_hue, float hue);

#endif
