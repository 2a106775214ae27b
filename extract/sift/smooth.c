#include "extract/sift/smooth.h"

#include "base/numbers.h"

#include <math.h>

/* The blur that a photo is taken to have, in its own pixels. */
static const double CAMERA_SIGMA = 0.5;

static double level_sigma(int level) {
    return LEVEL_ZERO_SIGMA * exp2((double)level / OCTAVE_STEPS);
}

/* A level that is already smooth has no detail that taps further apart could alias. These are for making each
 * level from the one before. */
static const int TAP_SPACINGS[LEVEL_COUNT] = {1, 1, 1, 2, 2, 3};

static BlurFilter gaussian(double variance, int radius, int spacing) {
    BlurFilter filter = {.taps = radius / spacing, .spacing = spacing};
    double rate = -0.5 * spacing * spacing / variance;
    double total = 0;
    for (int k = -filter.taps; k <= filter.taps; k++) {
        total += exp(rate * k * k);
    }
    for (int k = 0; k <= filter.taps; k++) {
        filter.weights[k] = (float)(exp(rate * k * k) / total);
    }
    return filter;
}

/* Takes `source`, which has the blur `sigma`, to the blur of level `target`. Edges go on with their last
 * pixel. That makes a kink, so near them the filter has a tap on every pixel. */
static void blur_level(SiftWorkspace *workspace, const Octave *octave, int source, double sigma, int target) {
    double variance = level_sigma(target) * level_sigma(target) - sigma * sigma;
    int radius = (int)lround(4 * sqrt(variance));
    BlurFilter dense = gaussian(variance, radius, 1);
    BlurFilter sparse = gaussian(variance, radius, TAP_SPACINGS[target - FIRST_LEVEL]);

    size_t line_stride = smooth_line_size(octave->width);
    float *lines = workspace->scratch + MAX_BLUR_RADIUS;
    for (int top = 0; top < octave->height; top += BAND_ROWS) {
        const float *rows[2 * MAX_BLUR_RADIUS + BAND_ROWS];
        for (int k = -radius; k < radius + BAND_ROWS; k++) {
            rows[MAX_BLUR_RADIUS + k] = octave_row(octave, source, clamp_int(top + k, 0, octave->height - 1));
        }
        bool is_inside = top >= radius && top + BAND_ROWS + radius <= octave->height;
        workspace->kernels->blur_down(rows + MAX_BLUR_RADIUS, is_inside ? &sparse : &dense, octave->width,
                                      lines, line_stride);
        for (int y = top; y < min_int(top + BAND_ROWS, octave->height); y++) {
            float *line = lines + (size_t)(y - top) * line_stride;
            for (int k = 1; k <= MAX_BLUR_RADIUS; k++) {
                line[-k] = line[0];
                line[octave->width - 1 + k] = line[octave->width - 1];
            }
            /* What this writes past the row's end lands on rows and levels that are filled later. */
            workspace->kernels->blur_across(line, &sparse, sparse.spacing > 1 ? &dense : NULL, octave->width,
                                            octave_row(octave, target, y));
        }
    }
}

static void double_row(const float *restrict row, int width, float *restrict doubled) {
    for (int x = 0; x < width; x++) {
        doubled[2 * x] = row[x];
        doubled[2 * x + 1] = 0.5F * (row[x] + row[x + 1]);
    }
}

static void average_rows(const float *above, const float *below, int width, float *restrict between) {
    for (int x = 0; x < width; x++) {
        between[x] = 0.5F * (above[x] + below[x]);
    }
}

static void load_picture(SiftWorkspace *workspace, const Picture *picture, const Octave *octave, int level) {
    if (octave->exponent == 0) {
        for (int y = 0; y < picture->height; y++) {
            workspace->kernels->grey(picture_pixel(picture, 0, y), picture->width,
                                     octave_row(octave, level, y));
        }
        return;
    }

    float *line = workspace->scratch;
    for (int y = 0; y <= picture->height; y++) {
        int row = min_int(y, picture->height - 1);
        if (y == row) {
            workspace->kernels->grey(picture_pixel(picture, 0, y), picture->width, line);
            line[picture->width] = line[picture->width - 1];
            double_row(line, picture->width, octave_row(octave, level, 2 * y));
        }
        if (y > 0) {
            average_rows(octave_row(octave, level, 2 * y - 2), octave_row(octave, level, 2 * row),
                         octave->width, octave_row(octave, level, 2 * y - 1));
        }
    }
}

static void halve(const Octave *finer, const Octave *octave) {
    for (int y = 0; y < octave->height; y++) {
        const float *restrict from = octave_row(finer, FIRST_LEVEL + OCTAVE_STEPS, 2 * y);
        float *restrict to = octave_row(octave, FIRST_LEVEL, y);
        for (int x = 0; x < octave->width; x++) {
            to[x] = from[2 * x];
        }
    }
}

void smooth_octave(SiftWorkspace *workspace, const Picture *picture, int index) {
    const Octave *octave = &workspace->space.octaves[index];
    if (index == 0) {
        /* The last level is free until the end, and holds the unsmoothed picture meanwhile. */
        load_picture(workspace, picture, octave, LAST_LEVEL);
        blur_level(workspace, octave, LAST_LEVEL, ldexp(CAMERA_SIGMA, -octave->exponent), FIRST_LEVEL);
    } else {
        halve(octave - 1, octave);
    }
    for (int level = FIRST_LEVEL; level < LAST_LEVEL; level++) {
        blur_level(workspace, octave, level, level_sigma(level), level + 1);
    }
}
