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

Patch keypoint_patch(const ScaleSpace *space, const OctaveKeypoint *keypoint, float spacing) {
    const Octave *octave = &space->octaves[keypoint->octave];
    float shrink = ldexpf(1, -octave->exponent);
    float step = spacing * keypoint->sigma * shrink;
    float cosine = step * cosf(keypoint->angle);
    float sine = step * sinf(keypoint->angle);
    float width = 1 + keypoint->stretch;
    return (Patch){.level = octave_row(octave, keypoint->level, 0),
                   .width = octave->width,
                   .height = octave->height,
                   .stride = octave->stride,
                   .x = keypoint->x * shrink,
                   .y = keypoint->y * shrink,
                   .step_x = cosine * width,
                   .step_y = sine + cosine * keypoint->shear,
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

void keypoint_adapt_shape(const SiftWorkspace *workspace, OctaveKeypoint *keypoint) {
    for (int round = 0; round < ROUNDS; round++) {
        OctaveKeypoint finer = keypoint_resize(&workspace->space, *keypoint, -1);
        finer.sigma = keypoint->sigma;
        Patch patch = keypoint_patch(&workspace->space, &finer, SAMPLE_SPACING);
        PatchGradients gradients;
        workspace->kernels->sample_patch(&patch, &gradients);
        SecondMoments moments = second_moments(gradients.along, gradients.across);

        /* The one map of area 1 that keeps the y axis's direction, and makes the moments a multiple of the
         * identity. */
        double added = ROUNDNESS * (moments.xx + moments.yy) + 1e-12;
        double yy = moments.yy + added;
        double widening = sqrt(yy / sqrt((moments.xx + added) * yy - (double)moments.xy * moments.xy));
        double width = 1 + keypoint->stretch;
        keypoint->shear = (float)(widening * (keypoint->shear - moments.xy / yy / width));
        keypoint->stretch = (float)(width * widening - 1);
    }
}
