/* An image's features, made ready to be matched. */
#ifndef GYRE_ENGINE_MATCHING_VIEW_H
#define GYRE_ENGINE_MATCHING_VIEW_H

#include "base/matrix.h"
#include "base/numbers.h"
#include "engine/transport/descriptor/search.h"
#include "extract/features.h"

/* The ways to read an image that need no second extraction. */
typedef enum { READ_PLAIN, READ_MIRRORED, READ_NEGATIVE, READINGS } ViewReading;

typedef struct {
    Features features; /* the oriented ones, then any upright ones */
    int upright_count;
    ViewReading reading;
    Histograms *histograms;
    Screen *screens[FEATURE_KINDS]; /* NULL, unless it has been given them */
} View;

/* A search by words needs the descriptors, and matching needs the histograms. A view has NULL for what it
 * lacks. */
typedef enum { FOR_WORDS = 1, FOR_MATCHING = 2, FOR_BOTH = FOR_WORDS | FOR_MATCHING } ViewUse;

static inline ViewUse view_use(const View *view) {
    return (view->features.descriptors != NULL ? FOR_WORDS : 0) |
           (view->histograms != NULL ? FOR_MATCHING : 0);
}

/* Takes over the features, also on failure. */
GyreStatus view_new(CpuLevel level, Features *features, View *view, GyreError *error);

/* The same for both kinds of one image. */
GyreStatus view_of_kinds(CpuLevel level, Features *oriented, Features *upright, ViewUse use, View *view,
                         GyreError *error);

/* For a view that will be B of many comparisons. */
GyreStatus view_add_screens(CpuLevel level, View *view, GyreError *error);

/* Another reading of a plain view, which must have its descriptors. */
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

/* The two kinds lie at much the same places, and a place is matched only once. */
static inline int view_most_matches(const View *view) {
    return max_int(view->upright_count, view->features.count - view->upright_count);
}

/* Those of one kind. They point into the view. */
Features view_features(const View *view, FeatureKind kind);

HistogramTargets view_targets(const View *view, FeatureKind kind);

void view_free(View *view);

/* From the features' pixels to the geometry's frame units. */
Matrix view_frame(const View *view);

#endif
