#include "engine/matching/view_synthesis.h"

#include "extract/warp.h"

#include <math.h>
#include <string.h>

void image_pair_free(ImagePair *pair) {
    for (int i = 0; i < 2; i++) {
        picture_free(&pair->subjects[i].picture);
        for (int kind = 0; kind < FEATURE_KINDS; kind++) {
            view_free(&pair->subjects[i].views[kind]);
        }
    }
}

static GyreStatus extract(const ImagePair *pair, const Picture *picture, FeatureKind kind, Features *features,
                          GyreError *error) {
    return extractor_run(engine_extractor(pair->engine), picture, &pair->settings,
                         kind == FEATURES_ORIENTED ? features : NULL,
                         kind == FEATURES_UPRIGHT ? features : NULL, error);
}

GyreStatus image_pair_extract(ImagePair *pair, int subject, FeatureKind kind, GyreError *error) {
    Features features;
    Subject *own = &pair->subjects[subject];
    view_free(&own->views[kind]);
    GyreStatus status = extract(pair, &own->picture, kind, &features, error);
    return status == GYRE_OK ? view_new(pair->engine->level, &features, &own->views[kind], error) : status;
}

static Matrix full_to_own(const Picture *picture) {
    return matrix_resizing(picture->full_width, picture->full_height, picture->width, picture->height);
}

static void drop_padding_features(Features *features, Matrix back, const Picture *source) {
    int kept = 0;
    for (int i = 0; i < features->count; i++) {
        const Keypoint *point = &features->keypoints[i];
        if (matrix_lands_within(&back, (Point){point->x, point->y}, source->width, source->height)) {
            memmove(features_descriptor(features, kept), features_descriptor(features, i), SIFT_SIZE);
            features->keypoints[kept++] = *point;
        }
    }
    features->count = kept;
}

/* `own` is a view of the subject that `view` names. The result is from that one to the other. */
static GyreStatus compare_with_other(const ImagePair *pair, const View *own, SimulatedView view,
                                     Comparison *comparison, GyreError *error) {
    const View *other = &pair->subjects[1 - view.subject].views[view.kind];
    return compare_views(pair->engine, SEARCH_EXHAUSTIVE, own, other, comparison, error);
}

static void reverse_contrast(Picture *picture) {
    for (size_t i = 0; i < (size_t)picture->width * picture->height * 3; i++) {
        picture->rgb[i] = UINT8_MAX - picture->rgb[i];
    }
}

/* `warp` leads from the picture's own pixels. */
static GyreStatus compare_warped(const ImagePair *pair, SimulatedView view, Matrix warp, int width,
                                 int height, Comparison *comparison, GyreError *error) {
    const Picture *source = &pair->subjects[view.subject].picture;
    Picture warped;
    Features features = {0};
    View own = {0};
    *comparison = (Comparison){0};
    GyreStatus status = picture_warp(source, warp, width, height, &warped, error);
    if (status == GYRE_OK && view.is_negative) {
        reverse_contrast(&warped);
    }
    status = status == GYRE_OK ? extract(pair, &warped, view.kind, &features, error) : status;
    if (status == GYRE_OK) {
        drop_padding_features(&features, matrix_inverse(warp), source);
        status = view_new(pair->engine->level, &features, &own, error);
    }
    status = status == GYRE_OK ? compare_with_other(pair, &own, view, comparison, error) : status;
    comparison_unwarp(comparison, matrix_then(full_to_own(source), warp));
    comparison_judge(pair->engine, comparison);
    view_free(&own);
    picture_free(&warped);
    return status;
}

static GyreStatus compare_tilted(const ImagePair *pair, SimulatedView view, Comparison *comparison,
                                 GyreError *error) {
    const Picture *source = &pair->subjects[view.subject].picture;
    double c = cos(view.direction);
    double s = sin(view.direction);
    /* It is not turned back: oriented features do not mind, and it leaves less padding. */
    Matrix squeeze = {{c / view.tilt, s / view.tilt, 0, -s, c, 0, 0, 0, 1}};
    double width = fabs(squeeze.m[0]) * source->width + fabs(squeeze.m[1]) * source->height;
    double height = fabs(squeeze.m[3]) * source->width + fabs(squeeze.m[4]) * source->height;
    double scale = fmin(1, sqrt(pair->settings.max_pixels / (width * height)));
    Matrix warp =
        matrix_then(matrix_then(matrix_scaling(1, 1, -source->width / 2.0, -source->height / 2.0), squeeze),
                    matrix_scaling(scale, scale, scale * width / 2, scale * height / 2));
    return compare_warped(pair, view, warp, (int)(width * scale) + 1, (int)(height * scale) + 1, comparison,
                          error);
}

GyreStatus compare_simulated(const ImagePair *pair, SimulatedView view, Comparison *comparison,
                             GyreError *error) {
    const View *own = &pair->subjects[view.subject].views[view.kind];
    View mirrored = {0};
    *comparison = (Comparison){0};
    GyreStatus status =
        view.is_mirrored ? view_read_as(pair->engine->level, own, READ_MIRRORED, &mirrored, error) : GYRE_OK;
    if (status == GYRE_OK) {
        status = view.tilt > 1 || view.is_negative
                     ? compare_tilted(pair, view, comparison, error)
                     : compare_with_other(pair, view.is_mirrored ? &mirrored : own, view, comparison, error);
    }
    if (view.subject == 1) {
        comparison_reverse(comparison);
    }
    view_free(&mirrored);
    return status;
}

GyreStatus compare_rectified(const ImagePair *pair, const Comparison *earlier, SimulatedView view,
                             Comparison *comparison, GyreError *error) {
    const Picture *a = &pair->subjects[0].picture;
    const Picture *b = &pair->subjects[1].picture;
    Matrix shrink = full_to_own(a);
    Matrix warp = matrix_then(matrix_then(matrix_inverse(shrink), earlier->homography), full_to_own(b));
    Point place = matrix_apply(&shrink, (Point){earlier->inliers[0].a_x, earlier->inliers[0].a_y});
    view.subject = fabs(jacobian_determinant(matrix_jacobian(&warp, place))) > 1;
    const Picture *fixed = view.subject == 1 ? a : b;
    GyreStatus status = compare_warped(pair, view, view.subject == 1 ? matrix_inverse(warp) : warp,
                                       fixed->width, fixed->height, comparison, error);
    if (view.subject == 1) {
        comparison_reverse(comparison);
    }
    comparison->reading = earlier->reading;
    return status;
}
