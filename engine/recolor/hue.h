/* Colours as hues in HSL, in turns. */
#ifndef GYRE_ENGINE_RECOLOR_HUE_H
#define GYRE_ENGINE_RECOLOR_HUE_H

#include "extract/canvas.h"

enum { BINS_A_DEGREE = 4, MAP_BINS = 360 * BINS_A_DEGREE };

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

#endif
