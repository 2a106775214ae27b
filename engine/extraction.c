/* An image's features, handed to the caller. */
#include "base/error.h"
#include "engine/engine.h"

#include <stdlib.h>

_Static_assert(sizeof(GyreKeypoint) == sizeof(Keypoint), "keypoints are handed out without a copy");

GyreStatus features_hand_out(Features *features, GyreFeatures **result, GyreError *error) {
    *result = malloc(sizeof **result);
    if (*result == NULL) {
        features_free(features);
        return FAIL_MEMORY(error);
    }
    **result = (GyreFeatures){features->width, features->height, features->count,
                              (const GyreKeypoint *)features->keypoints, features->descriptors};
    *features = (Features){0};
    return GYRE_OK;
}

GyreStatus gyre_extract(GyreEngine *engine, const char *path, unsigned flags, GyreFeatures **result,
                        GyreError *error) {
    *result = NULL;
    ExtractSettings settings = engine->settings.extract;
    settings.single_size = (flags & GYRE_EXTRACT_CLASSIC) != 0;
    Analysis analysis;
    GyreStatus status = engine_analyse(engine, path, &settings, &analysis, error);
    if (status != GYRE_OK) {
        return status;
    }

    if (analysis.decoding.is_damaged) {
        engine_warn_damaged(engine, path);
    }
    status = features_hand_out(&analysis.features, result, error);
    analysis_free(&analysis);
    return status;
}

void gyre_features_delete(GyreFeatures *features) {
    if (features != NULL) {
        free((void *)features->keypoints);
        free((void *)features->descriptors);
        free(features);
    }
}
