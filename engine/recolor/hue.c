#include "engine/recolor/hue.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

/* A pixel this near to grey, as a share of white, has a hue that is mostly noise, and carries less mass. */
static const float FULL_CHROMA = 0.06F;

Hue hue_of(const float rgb[3]) {
    float high = max_float(rgb[0], max_float(rgb[1], rgb[2]));
    float low = min_float(rgb[0], min_float(rgb[1], rgb[2]));
    float chroma = max_float(high - low, 1e-6F);
    float sixths = high == rgb[0]   ? (rgb[1] - rgb[2]) / chroma
                   : high == rgb[1] ? 2 + (rgb[2] - rgb[0]) / chroma
                                    : 4 + (rgb[0] - rgb[1]) / chroma;
    return (Hue){(sixths < 0 ? sixths + 6 : sixths) / 6, low, high};
}

void hue_to_rgb(Hue colour, float rgb[3]) {
    for (int channel = 0; channel < 3; channel++) {
        float offset = colour.hue - (float)channel / 3;
        float away = 6 * fabsf(offset - floorf(offset + 0.5F));
        rgb[channel] = colour.low + (colour.high - colour.low) * min_float(max_float(2 - away, 0), 1);
    }
}

bool hues_count(const Canvas *canvas, double masses[MAP_BINS]) {
    memset(masses, 0, MAP_BINS * sizeof *masses);
    bool has_colour = false;
    float white = (float)canvas->white;
    for (size_t pixel = 0; pixel < (size_t)canvas->width * canvas->height; pixel++) {
        const float rgb[] = {(float)canvas_get(canvas, pixel, 0), (float)canvas_get(canvas, pixel, 1),
                             (float)canvas_get(canvas, pixel, 2)};
        Hue colour = hue_of(rgb);
        float opacity = canvas->bands == 4 ? (float)canvas_get(canvas, pixel, 3) / white : 1;
        float mass = opacity * min_float((colour.high - colour.low) / (FULL_CHROMA * white), 1);
        masses[(int)(colour.hue * MAP_BINS + 0.5F) % MAP_BINS] += mass;
        has_colour |= mass > 0;
    }
    return has_colour;
}
