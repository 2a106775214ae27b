/* An image's colours in a few hundred bytes. */
#ifndef GYRE_EXTRACT_COLOUR_H
#define GYRE_EXTRACT_COLOUR_H

#include "extract/picture.h"

enum { HUE_BINS = 64, HUE_MASS = 4096, PALETTE_SIZE = 512 };

typedef struct {
    uint16_t hues[HUE_BINS]; /* weighted by chroma; they add up to HUE_MASS, evenly for a grey image */
    uint8_t palette[PALETTE_SIZE];
} Colour;

void colour_measure(const Picture *picture, Colour *colour);

#endif
