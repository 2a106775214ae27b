/* An image's features, made ready to be matched. */
#ifndef GYRE_ENGINE_MATCHING_VIEW_H
#define GYRE_ENGINE_MATCHING_VIEW_H

#include "base/matrix.h"
#include "engine/transport/descriptor/rings.h"
#include "extract/features.h"

/* The ways to read an image that need no second extraction. */
typedef enum { READ_PLAIN, READ_MIRRORED, READ_NEGATIVE, READINGS } ViewReading;

typedef struct {
    Features features; /* the oriented ones, then any upright ones */
    int upright_count;
    ViewReading reading;
    Rings *rings; /* NULL in one that is only searched for by its words */
} View;

/* Takes over the features, also on failure. */
GyreStatus view_new(CpuLevel level, Features *features, View *view, GyreError *error);

/* The same for both kinds of one image. */
GyreStatus view_of_kinds(CpuLevel level, Features *oriented, Features *upright, View *view, GyreError *error);

/* Another reading of a plain view. */
GyreStatus view_read_as(CpuLevel level, const View *view, ViewReading reading, View *result,
                        GyreError *error);

/* A copy with only some features: `keeps` has a flag for each. */
GyreStatus view_select(const View *view, const bool *keeps, View *result, GyreError *error);

/* The number of the first feature of a kind. */
static inline int view_first(const View *view, FeatureKind kind) {
    return kind == FEATURES_ORIENTED ? 0 : view->features.count - view->upright_count;
}

static inline FeatureKind view_kind(const View *view, int feature) {
    return feature >= view_first(view, FEATURES_UPRIGHT) ? FEATURES_UPRIGHT : FEATURES_ORIENTED;
}

/* Those of one kind. They point into the view. */
Features view_features(const View *view, FeatureKind kind);

void view_free(View *view);

/* From the features' pixels to the geometry's frame units. */
Matrix view_frame(const View *view);

#endif
