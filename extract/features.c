#include "extract/features.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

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

/* A reflection keeps a keypoint's own axis and reverses the other: rows swap, and angles change sign. */
static void mirror_descriptor(const uint8_t *restrict descriptor, uint8_t *restrict mirrored) {
    for (int cell = 0; cell < SIFT_CELLS; cell++) {
        int opposite = (SIFT_SIDE - 1 - cell / SIFT_SIDE) * SIFT_SIDE + cell % SIFT_SIDE;
        for (int bin = 0; bin < SIFT_BINS; bin++) {
            mirrored[cell * SIFT_BINS + bin] =
                descriptor[opposite * SIFT_BINS + (SIFT_BINS - bin) % SIFT_BINS];
        }
    }
}

GyreStatus features_mirror(const Features *features, Features *mirrored, GyreError *error) {
    GyreStatus status = features_new(features->width, features->height, features->count, mirrored, error);
    for (int i = 0; status == GYRE_OK && i < features->count; i++) {
        Keypoint keypoint = features->keypoints[i];
        keypoint.x = (float)(features->width - 1) - keypoint.x;
        keypoint.angle = (float)(keypoint.angle <= M_PI ? M_PI : 3 * M_PI) - keypoint.angle;
        mirrored->keypoints[i] = keypoint;
        mirror_descriptor(features_descriptor(features, i), features_descriptor(mirrored, i));
    }
    return status;
}
