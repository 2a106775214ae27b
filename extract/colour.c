#include "extract/colour.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

void colour_measure(const Picture *picture, Colour *colour) {
    double hues[HUE_BINS] = {0};
    double total = 0;
    for (int i = 0; i < picture->width * picture->height; i++) {
        const uint8_t *p = picture->rgb + i * 3;
        int high = max_int(p[0], max_int(p[1], p[2]));
        int chroma = high - min_int(p[0], min_int(p[1], p[2]));
        if (chroma > 0) {
            int sixths = high == p[0]   ? 6 * chroma + p[1] - p[2]
                         : high == p[1] ? 2 * chroma + p[2] - p[0]
                                        : 4 * chroma + p[0] - p[1];
            hues[sixths * HUE_BINS / (6 * chroma) % HUE_BINS] += chroma;
            total += chroma;
        }
    }
    memset(colour, 0, sizeof *colour);
    double running = 0;
    long given = 0;
    for (int bin = 0; bin < HUE_BINS; bin++) {
        running += (hues[bin] + 1) / (total + HUE_BINS);
        colour->hues[bin] = (uint16_t)(lround(running * HUE_MASS) - given);
        given += colour->hues[bin];
    }
}
