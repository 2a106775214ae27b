#include "extract/sift/shape.h"

#include <math.h>

enum { ROUNDS = 2 };

/* In sigmas. The window's own sigma is a quarter of the patch's side. */
static const float SAMPLE_SPACING = 12.0F / PATCH_SIDE;

/* This share of the gradients' energy is added in every direction, which bounds the stretch of a lone edge.
 */
static const float ROUNDNESS = 0.1F;

typedef struct {
    float xx, xy, yy;
} SecondMoments;

Patch site_patch(const ScaleSpace *space, const Site *site, float spacing) {
    const Octave *octave = &space->octaves[site->octave];
    float shrink = ldexpf(1, -octave->exponent);
    float step = spacing * site->sigma * shrink;
    float cosine = step * cosf(site->angle);
    float sine = step * sinf(site->angle);
    float width = 1 + site->stretch;
    return (Patch){.level = octave_row(octave, site->level, 0),
                   .width = octave->width,
                   .height = octave->height,
                   .stride = octave->stride,
                   .x = site->x * shrink,
                   .y = site->y * shrink,
                   .step_x = cosine * width,
                   .step_y = sine + cosine * site->shear,
                   .row_x = -sine,
                   .row_y = cosine / width};
}

/* Each column has its own sums, so that the compiler can take many at once. */
static SecondMoments second_moments(const float *along, const float *across) {
    float window[PATCH_SIDE];
    for (int i = 0; i < PATCH_SIDE; i++) {
        float position = ((float)i - 0.5F * (PATCH_SIDE - 1)) / (0.25F * PATCH_SIDE);
        float falling = 1 - position * position / 8;
        window[i] = falling * falling * falling * falling;
    }
    float sums[3][PATCH_SIDE] = {0};
    for (int row = 0; row < PATCH_SIDE; row++) {
        for (int i = 0; i < PATCH_SIDE; i++) {
            float x = along[row * PATCH_SIDE + i];
            float y = across[row * PATCH_SIDE + i];
            sums[0][i] += window[row] * x * x;
            sums[1][i] += window[row] * x * y;
            sums[2][i] += window[row] * y * y;
        }
    }
    SecondMoments moments = {0};
    for (int i = 0; i < PATCH_SIDE; i++) {
        moments.xx += window[i] * sums[0][i];
        moments.xy += window[i] * sums[1][i];
        moments.yy += window[i] * sums[2][i];
    }
    return moments;
}

void site_adapt_shape(const SiftWorkspace *workspace, Site *site) {
    for (int round = 0; round < ROUNDS; round++) {
        Site finer = site_resize(&workspace->space, *site, -1);
        finer.sigma = site->sigma;
        Patch patch = site_patch(&workspace->space, &finer, SAMPLE_SPACING);
        float along[PATCH_SAMPLES];
        float across[PATCH_SAMPLES];
        workspace->kernels->sample_patch(&patch, along, across);
        SecondMoments moments = second_moments(along, across);

        /* The one map of area 1 that keeps the y axis's direction, and makes the moments a multiple of the
         * identity. */
        double added = ROUNDNESS * (moments.xx + moments.yy) + 1e-12;
        double yy = moments.yy + added;
        double widening = sqrt(yy / sqrt((moments.xx + added) * yy - (double)moments.xy * moments.xy));
        double width = 1 + site->stretch;
        site->shear = (float)(widening * (site->shear - moments.xy / yy / width));
        site->stretch = (float)(width * widening - 1);
    }
}
