#include "engine/recolor/hue_map.h"

#include "base/numbers.h"

#include <gyre/transport.h>

#include <math.h>
#include <string.h>

/* A pixel this near to grey, as a share of white, has a hue that is mostly noise, and carries less mass. */
static const float FULL_CHROMA = 0.06F;

/* Where the palette has a gap the plan jumps, which would draw a contour across a sky. So shifts are averaged
 * over about this many bins: 4 degrees. */
static const double SMOOTHING_BINS = 16;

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

GyreStatus hue_map_make(const double from[MAP_BINS], const double to[MAP_BINS], HueMap *map,
                        GyreError *error) {
    GyreMove moves[2 * MAP_BINS];
    size_t count = 0;
    GyreTransport result;
    GyreCost cost = gyre_cost_default();
    GyreStatus status =
        gyre_transport_plan(&(GyreHistogram){MAP_BINS, NULL, from}, &(GyreHistogram){MAP_BINS, NULL, to},
                            &cost, &result, moves, &count, error);

    /* A bell with a faint, wide skirt, so that a hue which the image hardly has follows its nearest ones. */
    double weights[MAP_BINS];
    for (int gap = 0; gap < MAP_BINS; gap++) {
        double distance = min_int(gap, MAP_BINS - gap) / SMOOTHING_BINS;
        weights[gap] = exp(-distance * distance / 2) + 1e-9 / (1 + pow(distance, 4));
    }
    for (int bin = 0; status == GYRE_OK && bin <= MAP_BINS; bin++) {
        double sum = 0;
        double total = 0;
        for (const GyreMove *move = moves; move < moves + count; move++) {
            double weight = move->mass * weights[(move->from + MAP_BINS - bin) % MAP_BINS];
            sum += weight * move->displacement;
            total += weight;
        }
        map->shifts[bin] = (float)(sum / total);
    }
    return status;
}

float hue_map_shift(const HueMap *map, float hue) {
    int bin = min_int((int)(hue * MAP_BINS), MAP_BINS - 1);
    return map->shifts[bin] + (hue * MAP_BINS - (float)bin) * (map->shifts[bin + 1] - map->shifts[bin]);
}
