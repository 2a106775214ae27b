#include "extract/colour.h"

#include "base/numbers.h"

#include <math.h>

enum { PALETTE_HUES = 16, PALETTE_SATURATIONS = 8, PALETTE_VALUES = 8 };

/* A bin's share of the pixels is raised to this power, so that a large sky does not drown the rest. */
static const float PALETTE_POWER = 0.4F;

/* The hue is in turns; the others are from 0 to 1. */
typedef struct {
    float hue, saturation, value, chroma;
} Hsv;

static Hsv to_hsv(const uint8_t *rgb) {
    int high = max_int(rgb[0], max_int(rgb[1], rgb[2]));
    int chroma = high - min_int(rgb[0], min_int(rgb[1], rgb[2]));
    int sixths = high == rgb[0]   ? 6 * chroma + rgb[1] - rgb[2]
                 : high == rgb[1] ? 2 * chroma + rgb[2] - rgb[0]
                                  : 4 * chroma + rgb[0] - rgb[1];
    return (Hsv){(float)sixths / (float)max_int(6 * chroma, 1), (float)chroma / (float)max_int(high, 1),
                 (float)high / 255, (float)chroma / 255};
}

static int palette_bin(Hsv colour) {
    int hue = (int)(colour.hue * PALETTE_HUES) % PALETTE_HUES;
    int saturation = min_int((int)(sqrtf(colour.saturation) * PALETTE_SATURATIONS), PALETTE_SATURATIONS - 1);
    int value = min_int((int)(colour.value * PALETTE_VALUES), PALETTE_VALUES - 1);
    return (hue * PALETTE_SATURATIONS + saturation) * PALETTE_VALUES + value;
}

/* Rounds the running sum, so that the total is exact. The faint even floor is all that a grey image has. */
static void store_hues(const float hues[HUE_BINS], uint16_t stored[HUE_BINS]) {
    const double floor = 0.01;
    double total = 0;
    for (int bin = 0; bin < HUE_BINS; bin++) {
        total += hues[bin] + floor;
    }
    double running = 0;
    long given = 0;
    for (int bin = 0; bin < HUE_BINS; bin++) {
        running += (hues[bin] + floor) / total;
        stored[bin] = (uint16_t)(lround(running * HUE_MASS) - given);
        given += stored[bin];
    }
}

/* A picture narrower than the grid lends a pixel to several cells. */
static uint16_t cell_brightness(const Picture *picture, int column, int row) {
    int left = column * picture->width / LAYOUT_SIDE;
    int top = row * picture->height / LAYOUT_SIDE;
    int right = max_int((column + 1) * picture->width / LAYOUT_SIDE, left + 1);
    int bottom = max_int((row + 1) * picture->height / LAYOUT_SIDE, top + 1);
    float total = 0;
    for (int y = top; y < bottom; y++) {
        for (int x = left; x < right; x++) {
            total += pixel_luma(picture_pixel(picture, x, y));
        }
    }
    return (uint16_t)(256 * total / (float)((right - left) * (bottom - top)));
}

void colour_measure(const Picture *picture, Colour *colour) {
    float hues[HUE_BINS] = {0};
    int counts[PALETTE_SIZE] = {0};
    int pixels = picture->width * picture->height;
    for (int i = 0; i < pixels; i++) {
        Hsv hsv = to_hsv(picture->rgb + (size_t)i * 3);
        hues[(int)(hsv.hue * HUE_BINS) % HUE_BINS] += hsv.chroma;
        counts[palette_bin(hsv)]++;
    }
    for (int cell = 0; cell < LAYOUT_SIZE; cell++) {
        colour->layout[cell] = cell_brightness(picture, cell % LAYOUT_SIDE, cell / LAYOUT_SIDE);
    }
    store_hues(hues, colour->hues);
    for (int bin = 0; bin < PALETTE_SIZE; bin++) {
        colour->palette[bin] =
            (uint8_t)(255 * powf((float)counts[bin] / (float)pixels, PALETTE_POWER) + 0.5F);
    }
}

float colour_palette_distance(const Colour *a, const Colour *b) {
    int differing = 0;
    int total = 1;
    for (int bin = 0; bin < PALETTE_SIZE; bin++) {
        int difference = a->palette[bin] - b->palette[bin];
        differing += difference < 0 ? -difference : difference;
        total += a->palette[bin] + b->palette[bin];
    }
    return (float)differing / (float)total;
}

bool colour_is_grey(const Colour *colour) {
    int saturated = 0;
    for (int bin = 0; bin < PALETTE_SIZE; bin++) {
        /* Noise gives the darkest pixels a saturation. */
        bool has_colour = bin / PALETTE_VALUES % PALETTE_SATURATIONS > 1 && bin % PALETTE_VALUES > 0;
        saturated += has_colour ? colour->palette[bin] : 0;
    }
    return saturated == 0;
}

bool colour_is_sound(const Colour *colour) {
    int total = 0;
    for (int bin = 0; bin < HUE_BINS; bin++) {
        total += colour->hues[bin];
    }
    return total == HUE_MASS;
}
