#include "extract/features.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

GyreStatus features_new(int width, int height, int count, Features *features, GyreError *error) {
    *features =
        (Features){width, height, count, array_new(count, sizeof(Keypoint)), array_new(count, SIFT_SIZE)};
    if (features->keypoints == NULL || features->descriptors == NULL) {
        features_free(features);
        return FAIL_MEMORY(error);
    }
    return GYRE_OK;
}

void features_free(Features *features) {
    free(features->keypoints);
    free(features->descriptors);
    *features = (Features){0};
}

/* A rearrangement of a descriptor. Bin b comes from bin `bin_start` + `bin_step` * b. */
typedef struct {
    bool flips_rows, flips_columns;
    int bin_start, bin_step;
} Symmetry;

static void rearrange(Features *features, Symmetry symmetry) {
    int sources[SIFT_SIZE];
    for (int i = 0; i < SIFT_SIZE; i++) {
        int row = i / SIFT_BINS / SIFT_SIDE;
        int column = i / SIFT_BINS % SIFT_SIDE;
        row = symmetry.flips_rows ? SIFT_SIDE - 1 - row : row;
        column = symmetry.flips_columns ? SIFT_SIDE - 1 - column : column;
        sources[i] = (row * SIFT_SIDE + column) * SIFT_BINS +
                     (SIFT_BINS + symmetry.bin_start + symmetry.bin_step * (i % SIFT_BINS)) % SIFT_BINS;
    }
    for (int feature = 0; feature < features->count; feature++) {
        uint8_t *descriptor = features_descriptor(features, feature);
        uint8_t was[SIFT_SIZE];
        memcpy(was, descriptor, SIFT_SIZE);
        for (int i = 0; i < SIFT_SIZE; i++) {
            descriptor[i] = was[sources[i]];
        }
    }
}

/* An oriented keypoint's axis is reflected with the picture, so its patch flips across that axis. */
void features_mirror(Features *features, FeatureKind kind) {
    bool is_oriented = kind == FEATURES_ORIENTED;
    rearrange(features, (Symmetry){is_oriented, !is_oriented, is_oriented ? 0 : SIFT_BINS / 2, -1});
    for (int i = 0; i < features->count; i++) {
        Keypoint *keypoint = &features->keypoints[i];
        keypoint->x = (float)(features->width - 1) - keypoint->x;
        if (is_oriented) {
            keypoint->angle = (float)(keypoint->angle <= M_PI ? M_PI : 3 * M_PI) - keypoint->angle;
        }
    }
}

/* Every gradient turns around, and an oriented keypoint's patch with them. */
void features_negate(Features *features, FeatureKind kind) {
    bool is_oriented = kind == FEATURES_ORIENTED;
    rearrange(features, (Symmetry){is_oriented, is_oriented, is_oriented ? 0 : SIFT_BINS / 2, 1});
    for (int i = 0; is_oriented && i < features->count; i++) {
        Keypoint *keypoint = &features->keypoints[i];
        keypoint->angle += (float)(keypoint->angle < M_PI ? M_PI : -M_PI);
    }
}

int features_nearest(const Features *features, float x, float y) {
    int nearest = 0;
    float least = INFINITY;
    for (int i = 0; i < features->count && least > 0; i++) {
        const Keypoint *point = &features->keypoints[i];
        float gap = (point->x - x) * (point->x - x) + (point->y - y) * (point->y - y);
        nearest = gap < least ? i : nearest;
        least = gap < least ? gap : least;
    }
    return nearest;
}
