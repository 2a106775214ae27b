/* gyre_match: with only two images to look at, and their pixels at hand, it can look from other angles. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/outcome.h"
#include "engine/matching/comparison.h"
#include "extract/warp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* With this many inliers, another view would only say the same. */
enum { AMPLE_INLIERS = 60, REFINEMENTS = 2, MAX_TILTED_VIEWS = 64 };

/* Each view is one more chance for a coincidence, so a tilted one needs this many times the inliers. */
static const double TILT_MARGIN = 1.5;

typedef struct {
    Picture picture;
    View view;
} Subject;

typedef struct {
    const GyreEngine *engine;
    ExtractSettings settings;
    Subject subjects[2];
} Look;

/* What the caller gets; the match comes first, so that its address is this one's. */
typedef struct {
    GyreMatch match;
    Comparison comparison;
} OwnedMatch;

static GyreStatus view_picture(const Look *look, const Picture *picture, Features *features,
                               GyreError *error) {
    return extractor_run(engine_extractor(look->engine), picture, &look->settings, features, error);
}

static GyreStatus compare(const Look *look, const View *a, const View *b, Comparison *comparison,
                          GyreError *error) {
    GyreStatus status = compare_views(look->engine, SEARCH_EXHAUSTIVE, a, b, comparison, error);
    return status == GYRE_OK ? comparison_keep_rings(comparison, a, b, error) : status;
}

static GyreStatus load_subject(const Look *look, const char *path, GyreBox box, Subject *subject,
                               GyreError *error) {
    Features features;
    GyreStatus status =
        engine_decode(look->engine, path, box, look->settings.max_pixels, &subject->picture, error);
    if (status == GYRE_OK) {
        status = view_picture(look, &subject->picture, &features, error);
    }
    return status == GYRE_OK ? view_new(look->engine->level, &features, &subject->view, error) : status;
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

/* Warps one of the two, from its picture's own pixels, and compares that with the other. The result is from A
 * to B in either case. */
static GyreStatus compare_warped(const Look *look, int moving, Matrix warp, int width, int height,
                                 Comparison *comparison, GyreError *error) {
    const Picture *source = &look->subjects[moving].picture;
    Picture warped;
    Features features;
    View view = {0};
    *comparison = (Comparison){0};
    GyreStatus status = picture_warp(source, warp, width, height, &warped, error);
    if (status == GYRE_OK) {
        status = view_picture(look, &warped, &features, error);
    }
    if (status == GYRE_OK) {
        drop_padding_features(&features, matrix_inverse(warp), source);
        status = view_new(look->engine->level, &features, &view, error);
    }
    if (status == GYRE_OK) {
        status = compare(look, &view, &look->subjects[1 - moving].view, comparison, error);
    }
    comparison_unwarp(comparison, matrix_then(full_to_own(source), warp));
    if (moving == 1) {
        comparison_reverse(comparison);
    }
    view_free(&view);
    picture_free(&warped);
    return status;
}

/* A camera that leans over sees the picture squeezed along one direction (Morel and Yu, ASIFT, 2009). */
static GyreStatus compare_tilted(const Look *look, int moving, double tilt, double direction,
                                 Comparison *comparison, GyreError *error) {
    const Picture *source = &look->subjects[moving].picture;
    double c = cos(direction);
    double s = sin(direction);
    double width = (fabs(c) * source->width + fabs(s) * source->height) / tilt;
    double height = fabs(s) * source->width + fabs(c) * source->height;
    double scale = fmin(1, sqrt(look->settings.max_pixels / (width * height)));
    Matrix warp = matrix_then(matrix_scaling(1, 1, -source->width / 2.0, -source->height / 2.0),
                              (Matrix){{c / tilt, s / tilt, width / 2, -s, c, height / 2, 0, 0, 1 / scale}});
    GyreStatus status = compare_warped(look, moving, warp, (int)(width * scale) + 1,
                                       (int)(height * scale) + 1, comparison, error);
    if ((double)comparison->planar_count < TILT_MARGIN * look->engine->settings.verify.min_inliers) {
        comparison_free(comparison);
    }
    return status;
}

static GyreStatus try_tilt(const Look *look, double tilt, Comparison *best, GyreError *error) {
    int directions = min_int((int)(2.5 * tilt), MAX_TILTED_VIEWS / 2);
    Comparison results[MAX_TILTED_VIEWS];
    Outcome outcome = {GYRE_OK, error};
#pragma omp parallel for schedule(dynamic) num_threads(look->engine->threads)
    for (int i = 0; i < 2 * directions; i++) {
        GyreError own;
        int direction = i / 2;
        outcome_record(&outcome,
                       compare_tilted(look, i % 2, tilt, M_PI * direction / directions, &results[i], &own),
                       &own);
    }
    for (int i = 0; i < 2 * directions; i++) {
        comparison_keep_better(best, &results[i]);
    }
    return outcome_status(&outcome);
}

/* Lays the sharper image over the other by the homography so far. SIFT then sees two like views, finds many
 * more matches, and places them without the bias that perspective gives. */
static GyreStatus refine(const Look *look, Comparison *best, bool *improved, GyreError *error) {
    const Picture *a = &look->subjects[0].picture;
    const Picture *b = &look->subjects[1].picture;
    Matrix warp = matrix_then(matrix_then(matrix_inverse(full_to_own(a)), best->homography), full_to_own(b));
    Matrix shrink = full_to_own(a);
    Point place = matrix_apply(&shrink, (Point){best->inliers[0].a_x, best->inliers[0].a_y});
    int moving = fabs(jacobian_determinant(matrix_jacobian(&warp, place))) > 1;
    const Picture *still = moving == 1 ? a : b;

    Comparison closer;
    GyreStatus status = compare_warped(look, moving, moving == 1 ? matrix_inverse(warp) : warp, still->width,
                                       still->height, &closer, error);
    closer.mirrored = best->mirrored;
    *improved = closer.planar_count > 1.5 * best->planar_count;
    if (closer.planar_count > best->planar_count) {
        comparison_keep_better(best, &closer);
    }
    comparison_free(&closer);
    return status;
}

static GyreStatus try_mirror(const Look *look, Comparison *best, GyreError *error) {
    View mirrored;
    Comparison comparison = {0};
    GyreStatus status = view_mirror(look->engine->level, &look->subjects[0].view, &mirrored, error);
    if (status == GYRE_OK) {
        status = compare(look, &mirrored, &look->subjects[1].view, &comparison, error);
    }
    comparison_keep_better(best, &comparison);
    view_free(&mirrored);
    return status;
}

static GyreStatus compare_closely(const Look *look, Comparison *best, GyreError *error) {
    const Settings *settings = &look->engine->settings;
    const View *a = &look->subjects[0].view;
    const View *b = &look->subjects[1].view;
    GyreStatus status = compare(look, a, b, best, error);
    if (status == GYRE_OK && settings->search.mirrors) {
        status = try_mirror(look, best, error);
    }
    for (int step = 1;
         status == GYRE_OK && step <= settings->match.tilts && best->inlier_count < AMPLE_INLIERS; step++) {
        status =
            observer_progress(&look->engine->observer, "tilting", step - 1, settings->match.tilts, error);
        status = status == GYRE_OK ? try_tilt(look, ldexp(1, step), best, error) : status;
    }
    /* When most features match already, a warp would only blur them. */
    bool improved = 2 * best->planar_count < min_int(a->features.count, b->features.count);
    for (int round = 0; status == GYRE_OK && round < REFINEMENTS && improved && best->planar_count > 0;
         round++) {
        status = refine(look, best, &improved, error);
    }

    comparison_measure_overlap(best, &a->features, &b->features);
    for (size_t i = 0; i < best->inlier_count; i++) {
        best->inliers[i].a_feature = best->inliers[i].b_feature = -1;
    }
    return status;
}

GyreStatus gyre_match(GyreEngine *engine, const char *a, const GyreBox *a_box, const char *b,
                      GyreMatch **result, GyreError *error) {
    *result = NULL;
    OwnedMatch *owned = calloc(1, sizeof *owned);
    if (owned == NULL) {
        return FAIL_MEMORY(error);
    }
    Look look = {.engine = engine, .settings = engine->settings.extract};
    look.settings.max_pixels = engine->settings.match.max_pixels;
    look.settings.double_below = engine->settings.match.double_below;
    look.settings.max_features = engine->settings.match.max_features;

    GyreBox boxes[2] = {a_box != NULL ? *a_box : WHOLE_IMAGE, WHOLE_IMAGE};
    GyreStatus statuses[2];
    GyreError errors[2];
#pragma omp parallel for num_threads(min_int(engine->threads, 2))
    for (int i = 0; i < 2; i++) {
        statuses[i] = load_subject(&look, i == 0 ? a : b, boxes[i], &look.subjects[i], &errors[i]);
    }
    int failed = statuses[0] != GYRE_OK ? 0 : 1;
    GyreStatus status = statuses[failed] != GYRE_OK
                            ? FAIL(error, statuses[failed], "%s", errors[failed].message)
                            : compare_closely(&look, &owned->comparison, error);

    for (int i = 0; i < 2; i++) {
        picture_free(&look.subjects[i].picture);
        view_free(&look.subjects[i].view);
    }
    comparison_unbox(&owned->comparison, boxes[0]);
    owned->match = comparison_to_match(&owned->comparison);
    if (status != GYRE_OK) {
        gyre_match_delete(&owned->match);
        return status;
    }
    *result = &owned->match;
    return GYRE_OK;
}

void gyre_match_delete(GyreMatch *match) {
    if (match != NULL) {
        comparison_free(&((OwnedMatch *)match)->comparison);
        free(match);
    }
}
