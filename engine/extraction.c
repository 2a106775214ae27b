/* An image's features, handed to the caller. */
#include "base/error.h"
#include "engine/engine.h"
#include "engine/options.h"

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
    return gyre_extract_from(engine, SOURCE_AT(path),
                             &(GyreExtractOptions){sizeof(GyreExtractOptions), flags}, result, error);
}

GyreStatus gyre_extract_from(GyreEngine *engine, const GyreSource *source, const GyreExtractOptions *options,
                             GyreFeatures **result, GyreError *error) {
    *result = NULL;
    GyreExtractOptions own;
    GyreStatus status = options_read(options, &own, sizeof own, error);
    ExtractSettings settings = engine->settings.extract;
    settings.single_size = (own.flags & GYRE_EXTRACT_CLASSIC) != 0;
    Analysis analysis;
    status = status == GYRE_OK ? engine_analyse(engine, source, &settings, &analysis, error) : status;
    if (status != GYRE_OK) {
        return status;
    }

    if (analysis.decoding.is_damaged) {
        engine_warn_damaged(engine, source_name(source));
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
