#include "engine/matching/view.h"

#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

_Static_assert((int)MAX_FEATURES <= (int)MAX_TARGETS, "a key has room for every feature's number");

GyreStatus view_new(CpuLevel level, Features *features, View *view, GyreError *error) {
    size_t count = (size_t)features->count;
    *view = (View){*features, false, array_new(count, sizeof(Rings))};
    *features = (Features){0};
    if (view->rings == NULL) {
        view_free(view);
        return FAIL_MEMORY(error);
    }
    ring_kernels(level)->encode(view->features.descriptors, count, view->rings);
    return GYRE_OK;
}

GyreStatus view_mirror(CpuLevel level, const View *view, View *mirrored, GyreError *error) {
    *mirrored = (View){0};
    Features features;
    GyreStatus status = features_mirror(&view->features, &features, error);
    if (status == GYRE_OK) {
        status = view_new(level, &features, mirrored, error);
    }
    mirrored->mirrored = true;
    return status;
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
