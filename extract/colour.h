/* An image's colours in about a kilobyte. */
#ifndef GYRE_EXTRACT_COLOUR_H
#define GYRE_EXTRACT_COLOUR_H

#include "extract/picture.h"

enum {
    HUE_BINS = 64,
    HUE_MASS = 4096,
    PALETTE_SIZE = 1024,
    LAYOUT_SIDE = 8,
    LAYOUT_SIZE = LAYOUT_SIDE * LAYOUT_SIDE
};

typedef struct {
    uint16_t hues[HUE_BINS];       /* weighted by chroma; they add up to HUE_MASS, evenly for a grey image */
    uint8_t palette[PALETTE_SIZE]; /* a joint histogram of hue, saturation and value, with its peaks damped */
    uint16_t layout[LAYOUT_SIZE];  /* mean brightness on a grid, by rows, in 256ths of a grey level */
} Colour;

void colour_measure(const Picture *picture, Colour *colour);

/* From 0 for the same palette to 1 for two with no colour in common. */
float colour_palette_distance(const Colour *a, const Colour *b);

bool colour_is_grey(const Colour *colour);

bool colour_is_sound(const Colour *colour);

#endif
