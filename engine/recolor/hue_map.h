/* How far each hue of one image moves to give it another's hues. Hues are in turns. */
#ifndef GYRE_ENGINE_RECOLOR_HUE_MAP_H
#define GYRE_ENGINE_RECOLOR_HUE_MAP_H

#include "extract/canvas.h"

enum { MAP_BINS = 1440 };

/* In HSL a colour's largest and smallest channel fix its saturation and lightness, so keeping them keeps
 * those. */
typedef struct {
    float hue;
    float low, high;
} Hue;

Hue hue_of(const float rgb[3]);
void hue_to_rgb(Hue colour, float rgb[3]);

/* Grey and transparent pixels carry no mass. False if none has any. */
bool hues_count(const Canvas *canvas, double masses[MAP_BINS]);

typedef struct {
    float shifts[MAP_BINS + 1]; /* the last repeats the first */
} HueMap;

/* By the optimal plan for quadratic cost. */
GyreStatus hue_map_make(const double from[MAP_BINS], const double to[MAP_BINS], HueMap *map,
                        GyreError *error);

float hue_map_shift(const HueMap *map, float hue);

#endif
