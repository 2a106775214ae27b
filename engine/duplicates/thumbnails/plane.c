#include "engine/duplicates/thumbnails/plane.h"

#include "base/numbers.h"

#include <math.h>

enum { MAX_RADIUS = 24 };

/* In square pixels. A narrower Gaussian gives a pixel's neighbours next to no weight. */
static const double LEAST_VARIANCE = 0.05;

/* In sigmas. A Gaussian has about 1% of its weight beyond this. */
static const double BLUR_CUTOFF = 2.5;

void plane_from_picture(const Picture *picture, Tone tone, Plane *plane) {
    plane->width = picture->width;
    plane->height = picture->height;
    for (int i = 0; i < picture->width * picture->height; i++) {
        const uint8_t *rgb = picture->rgb + i * 3;
        plane->values[i] =
            tone == TONE_LUMA ? pixel_luma(rgb) : (float)max_int(rgb[0], max_int(rgb[1], rgb[2]));
    }
}

static void weigh_rows(const float *const *rows, const float *weights, int radius, int width,
                       float *restrict out) {
    for (int x = 0; x < width; x++) {
        out[x] = weights[0] * rows[0][x];
    }
    for (int k = 1; k <= radius; k++) {
        const float *restrict before = rows[-k];
        const float *restrict after = rows[k];
        for (int x = 0; x < width; x++) {
            out[x] += weights[k] * (before[x] + after[x]);
        }
    }
}

void plane_blur(Plane *plane, double variance, Plane *spare) {
    if (!(variance > LEAST_VARIANCE)) {
        return;
    }
    int radius = (int)fmin(ceil(BLUR_CUTOFF * sqrt(variance)), MAX_RADIUS);
    float weights[MAX_RADIUS + 1] = {1};
    float total = 1;
    for (int k = 1; k <= radius; k++) {
        weights[k] = (float)exp(-k * k / (2 * variance));
        total += 2 * weights[k];
    }
    for (int k = 0; k <= radius; k++) {
        weights[k] /= total;
    }

    int width = plane->width;
    const float *rows[2 * MAX_RADIUS + 1];
    for (int y = 0; y < plane->height; y++) {
        for (int k = -MAX_RADIUS; k <= MAX_RADIUS; k++) {
            rows[MAX_RADIUS + k] = plane->values + clamp_int(y + k, 0, plane->height - 1) * width;
        }
        weigh_rows(rows + MAX_RADIUS, weights, radius, width, spare->values + y * width);
    }
    float padded[THUMBNAIL_SIDE + 2 * MAX_RADIUS];
    for (int k = -MAX_RADIUS; k <= MAX_RADIUS; k++) {
        rows[MAX_RADIUS + k] = padded + MAX_RADIUS + k;
    }
    for (int y = 0; y < plane->height; y++) {
        for (int x = -radius; x < width + radius; x++) {
            padded[MAX_RADIUS + x] = spare->values[y * width + clamp_int(x, 0, width - 1)];
        }
        weigh_rows(rows + MAX_RADIUS, weights, radius, width, plane->values + y * width);
    }
}
