#include "engine/matching/view.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)MAX_FEATURES <= (int)MAX_TARGETS, "a key has room for every feature's number");

GyreStatus view_new(CpuLevel level, Features *features, View *view, GyreError *error) {
    size_t count = (size_t)features->count;
    *view = (View){.features = *features, .rings = array_new(count, sizeof(Rings))};
    *features = (Features){0};
    if (view->rings == NULL) {
        view_free(view);
        return FAIL_MEMORY(error);
    }
    ring_kernels(level)->encode(view->features.descriptors, count, view->rings);
    return GYRE_OK;
}

static void copy_features(const Features *from, int first, Features *to) {
    if (from->count > 0) {
        memcpy(to->keypoints + first, from->keypoints, (size_t)from->count * sizeof(Keypoint));
        memcpy(features_descriptor(to, first), from->descriptors, (size_t)from->count * SIFT_SIZE);
    }
}

GyreStatus view_of_kinds(CpuLevel level, Features *oriented, Features *upright, View *view,
                         GyreError *error) {
    *view = (View){0};
    Features both;
    GyreStatus status =
        features_new(oriented->width, oriented->height, oriented->count + upright->count, &both, error);
    if (status == GYRE_OK) {
        copy_features(oriented, 0, &both);
        copy_features(upright, oriented->count, &both);
        status = view_new(level, &both, view, error);
    }
    view->upright_count = status == GYRE_OK ? upright->count : 0;
    features_free(oriented);
    features_free(upright);
    return status;
}

Features view_features(const View *view, FeatureKind kind) {
    const Features *all = &view->features;
    int first = view_first(view, kind);
    return (Features){all->width, all->height,
                      kind == FEATURES_UPRIGHT ? view->upright_count : all->count - view->upright_count,
                      all->keypoints + first, features_descriptor(all, first)};
}

GyreStatus view_read_as(CpuLevel level, const View *view, ViewReading reading, View *result,
                        GyreError *error) {
    const Features *all = &view->features;
    *result = (View){0};
    View copy = {.upright_count = view->upright_count};
    GyreStatus status = features_new(all->width, all->height, all->count, &copy.features, error);
    if (status != GYRE_OK) {
        return status;
    }
    copy_features(all, 0, &copy.features);
    for (FeatureKind kind = 0; kind < FEATURE_KINDS; kind++) {
        Features part = view_features(&copy, kind);
        if (reading == READ_MIRRORED) {
            features_mirror(&part, kind);
        } else if (reading == READ_NEGATIVE) {
            features_negate(&part, kind);
        }
    }
    if (view->rings == NULL) {
        *result = copy;
    } else {
        status = view_new(level, &copy.features, result, error);
    }
    if (status == GYRE_OK) {
        result->upright_count = view->upright_count;
        result->reading = reading;
    }
    return status;
}

GyreStatus view_select(const View *view, const bool *keeps, View *result, GyreError *error) {
    const Features *all = &view->features;
    *result = (View){.reading = view->reading, .rings = array_new(all->count, sizeof(Rings))};
    GyreStatus status = features_new(all->width, all->height, all->count, &result->features, error);
    if (status != GYRE_OK || result->rings == NULL) {
        view_free(result);
        return FAIL_MEMORY(error);
    }
    int kept = 0;
    for (int i = 0; i < all->count; i++) {
        if (keeps[i]) {
            result->features.keypoints[kept] = all->keypoints[i];
            memcpy(features_descriptor(&result->features, kept), features_descriptor(all, i), SIFT_SIZE);
            result->rings[kept++] = view->rings[i];
            result->upright_count += view_kind(view, i) == FEATURES_UPRIGHT;
        }
    }
    result->features.count = kept;
    return GYRE_OK;
}

void view_free(View *view) {
    features_free(&view->features);
    free(view->rings);
    *view = (View){0};
}

Matrix view_frame(const View *view) {
    double width = view->features.width;
    double height = view->features.height;
    double scale = 1 / sqrt(width * height);
    return matrix_scaling(scale, scale, -scale * (width - 1) / 2, -scale * (height - 1) / 2);
}
