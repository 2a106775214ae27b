#include "engine/copies/likeness.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/copies/fitting.h"
#include "engine/copies/layouts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Shots are "similar" when their inliers span this much of one of them: more than a watermark does. */
static const double SIMILAR_SPREAD = 0.15;

/* A picture in a frame is the one to keep if it is this much finer than the bare one. */
static const double FINER_IN_FRAME = 1.5;

GyreStatus specimen_load(const Sweep *sweep, ImageId image, Specimen *specimen, GyreError *error) {
    *specimen = (Specimen){0};
    const ImageRecord *record;
    GyreStatus status = catalog_record(sweep->catalog, image, &record, error);
    if (status == GYRE_OK) {
        specimen->record = *record;
        status = sweep_view(sweep, image, &specimen->view, error);
    }
    return status == GYRE_OK ? catalog_picture(sweep->catalog, image, &specimen->thumbnail, error) : status;
}

void specimen_free(Specimen *specimen) {
    view_free(&specimen->view);
    picture_free(&specimen->thumbnail);
}

static bool have_same_pixels(const Specimen *a, const Specimen *b) {
    const Picture *first = &a->thumbnail;
    const Picture *second = &b->thumbnail;
    return a->record.width == b->record.width && a->record.height == b->record.height &&
           a->record.feature_count == b->record.feature_count && first->width == second->width &&
           first->height == second->height &&
           memcmp(&a->record.colour, &b->record.colour, sizeof(Colour)) == 0 &&
           memcmp(first->rgb, second->rgb, (size_t)first->width * first->height * 3) == 0 &&
           memcmp(a->view.features.descriptors, b->view.features.descriptors,
                  (size_t)a->record.feature_count * SIFT_SIZE) == 0;
}

/* Lossless counts as better than any JPEG. */
static int fidelity(const ImageRecord *record) {
    return record->origin.quality > 0 ? record->origin.quality : 101;
}

static Jacobian local_map(const Specimen *const specimens[2], const Matrix *homography) {
    const ImageRecord *first = &specimens[0]->record;
    const ImageRecord *second = &specimens[1]->record;
    Matrix back = matrix_inverse(*homography);
    Point centre = {first->width / 2.0, first->height / 2.0};
    if (!matrix_lands_within(homography, centre, second->width, second->height)) {
        centre = matrix_apply(&back, (Point){second->width / 2.0, second->height / 2.0});
    }
    return matrix_jacobian(homography, centre);
}

/* The most complete, then the most pixels, then the least touched and compressed. */
static bool is_first_better(const Specimen *const specimens[2], const Fitting *fitting) {
    const Surround *surrounds = fitting->surrounds;
    const Agreement *agreement = &fitting->agreement;
    if (surrounds[0] == SURROUND_PICTURE || surrounds[1] == SURROUND_PICTURE) {
        return surrounds[0] == SURROUND_PICTURE;
    }
    /* By the direction in which the second is finest or coarsest: stretching adds no detail. */
    Jacobian map = local_map(specimens, &fitting->homography);
    double least = fmin(hypot(map.across.x, map.across.y), hypot(map.down.x, map.down.y));
    double most = fmax(hypot(map.across.x, map.across.y), hypot(map.down.x, map.down.y));
    if (surrounds[0] != surrounds[1]) {
        return surrounds[0] == SURROUND_PADDING ? most < 1 / FINER_IN_FRAME : least < FINER_IN_FRAME;
    }
    if (least > 1.02 || most < 1 / 1.02) {
        return least > 1 ? agreement->sharper > 0 : agreement->sharper >= 0;
    }
    int verdict = agreement->sharper != 0 ? agreement->sharper : agreement->cleaner;
    verdict =
        verdict != 0 ? verdict : ORDER(fidelity(&specimens[0]->record), fidelity(&specimens[1]->record));
    return verdict != 0 ? verdict > 0
                        : specimens[0]->record.feature_count >= specimens[1]->record.feature_count;
}

static uint32_t name_geometry(Jacobian map, double perspective) {
    double across = hypot(map.across.x, map.across.y);
    double down = hypot(map.down.x, map.down.y);
    bool is_mirrored = jacobian_determinant(map) < 0;
    /* A flip either way counts as unturned. */
    double turn = is_mirrored ? atan2(fabs(map.across.y), fabs(map.across.x)) +
                                    atan2(fabs(map.down.x), fabs(map.down.y))
                              : 2 * fabs(atan2(map.across.y - map.down.x, map.across.x + map.down.y));
    double skew = fabs(map.across.x * map.down.x + map.across.y * map.down.y) / (across * down);
    bool is_distorted = fabs(log(across / down)) > 0.03 || skew > 0.03 || perspective > 0.04;
    return (is_mirrored ? GYRE_MIRRORED : 0) | (turn > (is_distorted ? 0.2 : 0.02) ? GYRE_ROTATED : 0) |
           (fabs(log(across * down)) > 0.02 ? GYRE_RESIZED : 0) | (is_distorted ? GYRE_DISTORTED : 0);
}

static uint32_t name_relations(const Specimen *const specimens[2], const Fitting *fitting,
                               bool first_is_better) {
    const double *h = fitting->homography.m;
    const ImageRecord *first = &specimens[0]->record;
    double depth = matrix_depth(&fitting->homography, (Point){first->width / 2.0, first->height / 2.0});
    double perspective = (fabs(h[6]) * first->width + fabs(h[7]) * first->height) / fabs(depth);
    uint32_t relations = name_geometry(local_map(specimens, &fitting->homography), perspective);

    relations |= fitting->surrounds[!first_is_better] != SURROUND_NONE ? GYRE_CROPPED : 0;
    /* The blank corners that a turn leaves are part of the turn. */
    bool is_turned =
        (relations & GYRE_ROTATED) != 0 && fabs(h[0] * h[1]) > 0.01 * (h[0] * h[0] + h[1] * h[1]);
    relations |= fitting->surrounds[first_is_better] == SURROUND_PADDING && !is_turned ? GYRE_EMBEDDED : 0;
    relations |= fitting->agreement.recoloured ? GYRE_RECOLOURED : 0;
    relations |= fitting->agreement.marked ? GYRE_MARKED : 0;
    relations |= fitting->agreement.blurred ? GYRE_BLURRED : 0;
    return relations != 0 ? relations : GYRE_RECOMPRESSED;
}

static GyreStatus try_features(const GyreEngine *engine, const Specimen *const specimens[2], const View *view,
                               Fitting *fitting, bool *is_similar, GyreError *error) {
    Comparison comparison;
    GyreStatus status = compare_views(engine, SEARCH_SCREENED, view, &specimens[1]->view, &comparison, error);
    *is_similar |= !view->mirrored && comparison.spread > SIMILAR_SPREAD;
    if (comparison.planar_count > 0 && !fitting_try(specimens, comparison.homography, fitting)) {
        status = FAIL_MEMORY(error);
    }
    comparison_free(&comparison);
    return status;
}

static GyreStatus find_fitting(const GyreEngine *engine, const Specimen *const specimens[2], Fitting *fitting,
                               bool *is_similar, GyreError *error) {
    const ImageRecord *first = &specimens[0]->record;
    const ImageRecord *second = &specimens[1]->record;
    GyreStatus status = try_features(engine, specimens, &specimens[0]->view, fitting, is_similar, error);
    if (status == GYRE_OK && !fitting->is_copy && engine->settings.search.mirrors) {
        View mirrored;
        status = view_mirror(engine->level, &specimens[0]->view, &mirrored, error);
        if (status == GYRE_OK) {
            status = try_features(engine, specimens, &mirrored, fitting, is_similar, error);
        }
        view_free(&mirrored);
    }
    int pose = status == GYRE_OK && !fitting->is_copy ? layouts_find_pose(first, second) : -1;
    if (pose >= 0 && !fitting_try(specimens, layouts_pose_map(first, second, pose), fitting)) {
        status = FAIL_MEMORY(error);
    }
    return status;
}

GyreStatus likeness_judge(const GyreEngine *engine, const Specimen *first, const Specimen *second,
                          Likeness *likeness, GyreError *error) {
    int order = memcmp(&first->record.hash, &second->record.hash, sizeof(ContentHash));
    *likeness = (Likeness){order == 0 ? GYRE_SAME_BYTES : 0, true};
    /* Only a first page was seen, and the rest may differ. */
    if (order == 0 || first->record.origin.has_more_pages || second->record.origin.has_more_pages) {
        return GYRE_OK;
    }

    const Specimen *const specimens[2] = {order < 0 ? first : second, order < 0 ? second : first};
    if (have_same_pixels(first, second)) {
        /* Then the lossless one was made from the JPEG, which has the camera's notes. */
        bool is_better = fidelity(&specimens[0]->record) <= fidelity(&specimens[1]->record);
        *likeness = (Likeness){GYRE_SAME_PIXELS, is_better == (order < 0)};
        return GYRE_OK;
    }

    Fitting fitting = {0};
    bool is_similar = false;
    GyreStatus status = find_fitting(engine, specimens, &fitting, &is_similar, error);
    if (fitting.is_copy) {
        bool is_better = is_first_better(specimens, &fitting);
        *likeness = (Likeness){name_relations(specimens, &fitting, is_better), is_better == (order < 0)};
    } else if (is_similar) {
        likeness->relations = GYRE_SIMILAR;
    }
    return status;
}
