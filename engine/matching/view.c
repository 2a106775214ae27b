#include "engine/matching/view.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)MAX_FEATURES <= (int)MAX_TARGETS, "a key has room for every feature's number");

GyreStatus view_new(CpuLevel level, Features *features, View *view, GyreError *error) {
    size_t count = (size_t)features->count;
    *view = (View){.features = *features, .histograms = array_new(count, sizeof(Histograms))};
    *features = (Features){0};
    if (view->histograms == NULL) {
        view_free(view);
        return FAIL_MEMORY(error);
    }
    histogram_kernels(level)->encode(view->features.descriptors, count, view->histograms);
    return GYRE_OK;
}

static void copy_features(const Features *from, int first, Features *to) {
    if (from->count > 0) {
        memcpy(to->keypoints + first, from->keypoints, (size_t)from->count * sizeof(Keypoint));
    }
    if (from->count > 0 && to->descriptors != NULL) {
        memcpy(features_descriptor(to, first), from->descriptors, (size_t)from->count * SIFT_SIZE);
    }
}

/* Room for `count` features of an image of this size. Free it also after a failure. */
static GyreStatus allocate(const Features *size, int count, ViewUse use, View *view, GyreError *error) {
    *view = (View){.features = {size->width, size->height, count, array_new(count, sizeof(Keypoint)),
                                use & FOR_WORDS ? array_new(count, SIFT_SIZE) : NULL},
                   .histograms = use & FOR_MATCHING ? array_new(count, sizeof(Histograms)) : NULL};
    return view->features.keypoints != NULL && view_use(view) == use ? GYRE_OK : FAIL_MEMORY(error);
}

GyreStatus view_of_kinds(CpuLevel level, Features *oriented, Features *upright, ViewUse use, View *view,
                         GyreError *error) {
    Features *kinds[FEATURE_KINDS] = {[FEATURES_ORIENTED] = oriented, [FEATURES_UPRIGHT] = upright};
    GyreStatus status = allocate(oriented, oriented->count + upright->count, use, view, error);
    view->upright_count = upright->count;
    for (FeatureKind kind = 0; status == GYRE_OK && kind < FEATURE_KINDS; kind++) {
        int first = view_first(view, kind);
        copy_features(kinds[kind], first, &view->features);
        if (view->histograms != NULL) {
            histogram_kernels(level)->encode(kinds[kind]->descriptors, (size_t)kinds[kind]->count,
                                             view->histograms + first);
        }
    }
    features_free(oriented);
    features_free(upright);
    if (status != GYRE_OK) {
        view_free(view);
    }
    return status;
}

Features view_features(const View *view, FeatureKind kind) {
    const Features *all = &view->features;
    int first = view_first(view, kind);
    return (Features){all->width, all->height,
                      kind == FEATURES_UPRIGHT ? view->upright_count : all->count - view->upright_count,
                      all->keypoints + first,
                      all->descriptors != NULL ? features_descriptor(all, first) : NULL};
}

HistogramTargets view_targets(const View *view, FeatureKind kind) {
    return (HistogramTargets){view->histograms + view_first(view, kind),
                              (size_t)view_features(view, kind).count, view->screens[kind]};
}

GyreStatus view_add_screens(CpuLevel level, View *view, GyreError *error) {
    for (FeatureKind kind = 0; kind < FEATURE_KINDS; kind++) {
        HistogramTargets targets = view_targets(view, kind);
        if (!screen_new(level, targets.histograms, targets.count, &view->screens[kind])) {
            return FAIL_MEMORY(error);
        }
    }
    return GYRE_OK;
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
    if (view->histograms == NULL) {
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
    GyreStatus status = allocate(all, all->count, view_use(view), result, error);
    if (status != GYRE_OK) {
        view_free(result);
        return status;
    }
    int kept = 0;
    for (int i = 0; i < all->count; i++) {
        if (!keeps[i]) {
            continue;
        }
        if (all->descriptors != NULL) {
            memcpy(features_descriptor(&result->features, kept), features_descriptor(all, i), SIFT_SIZE);
        }
        if (view->histograms != NULL) {
            result->histograms[kept] = view->histograms[i];
        }
        result->features.keypoints[kept++] = all->keypoints[i];
        result->upright_count += view_kind(view, i) == FEATURES_UPRIGHT;
    }
    result->reading = view->reading;
    result->features.count = kept;
    return GYRE_OK;
}

void view_free(View *view) {
    features_free(&view->features);
    free(view->histograms);
    for (FeatureKind kind = 0; kind < FEATURE_KINDS; kind++) {
        screen_delete(view->screens[kind]);
    }
    *view = (View){0};
}

Matrix view_frame(const View *view) {
    double width = view->features.width;
    double height = view->features.height;
    double scale = 1 / sqrt(width * height);
    return matrix_scaling(scale, scale, -scale * (width - 1) / 2, -scale * (height - 1) / 2);
}
