/* An image's features, made ready to be matched. */
#ifndef GYRE_ENGINE_MATCHING_VIEW_H
#define GYRE_ENGINE_MATCHING_VIEW_H

#include "base/matrix.h"
#include "engine/transport/descriptor/rings.h"
#include "extract/features.h"

typedef struct {
    Features features;
    bool mirrored; /* the features are those of the image flipped left to right */
    Rings *rings;
} View;

/* Takes over the features, also on failure. */
GyreStatus view_new(CpuLevel level, Features *features, View *view, GyreError *error);

GyreStatus view_mirror(CpuLevel level, const View *view, View *mirrored, GyreError *error);
void view_free(View *view);

/* From the features' pixels to the geometry's frame units. */
Matrix view_frame(const View *view);

#endif
