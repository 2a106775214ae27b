#include "engine/duplicates/resemblance.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/duplicates/layouts.h"
#include "engine/duplicates/thumbnails/overlay.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Shots are "similar" when their inliers span this much of one of them: more than a watermark does. */
static const double SIMILAR_SPREAD = 0.15;

/* Converts a WebP's quantiser step to a rough JPEG quality, in which the thumbnails' noise is modelled. */
enum { WEBP_STEP_TIMES_QUALITY = 1800 };

GyreStatus image_data_load(const Collection *collection, ImageId image, ImageData *data, GyreError *error) {
    *data = (ImageData){0};
    const ImageRecord *record;
    GyreStatus status = catalog_record(collection->catalog, image, &record, error);
    if (status == GYRE_OK) {
        data->record = *record;
        status = collection_view(collection, image, MAX_FEATURES, &data->view, error);
    }
    status = status == GYRE_OK ? catalog_facts(collection->catalog, image, &data->facts, error) : status;
    return status == GYRE_OK ? catalog_picture(collection->catalog, image, &data->thumbnail, error) : status;
}

void image_data_free(ImageData *data) {
    facts_free(&data->facts);
    view_free(&data->view);
    picture_free(&data->thumbnail);
}

static bool have_same_size(const ImageData *const images[2]) {
    return images[0]->record.width == images[1]->record.width &&
           images[0]->record.height == images[1]->record.height;
}

static bool have_same_thumbnail(const ImageData *const images[2]) {
    const Picture *first = &images[0]->thumbnail;
    const Picture *second = &images[1]->thumbnail;
    return have_same_size(images) && first->width == second->width && first->height == second->height &&
           memcmp(first->rgb, second->rgb, (size_t)first->width * first->height * 3) == 0;
}

/* However little of its picture is left. */
static bool one_broke_off(const ImageData *const images[2]) {
    const Facts *first = &images[0]->facts;
    const Facts *second = &images[1]->facts;
    return (first->is_damaged || second->is_damaged) && have_same_size(images) && first->head_hash != 0 &&
           first->head_hash == second->head_hash;
}

static Pose pose_of(const ImageData *const images[2], const Matrix *homography) {
    const ImageRecord *first = &images[0]->record;
    const ImageRecord *second = &images[1]->record;
    Matrix back = matrix_inverse(*homography);
    Point centre = {first->width / 2.0, first->height / 2.0};
    double perspective = (fabs(homography->m[6]) * first->width + fabs(homography->m[7]) * first->height) /
                         fabs(matrix_depth(homography, centre));
    if (!matrix_lands_within(homography, centre, second->width, second->height)) {
        centre = matrix_apply(&back, (Point){second->width / 2.0, second->height / 2.0});
    }
    return (Pose){matrix_jacobian(homography, centre), perspective};
}

/* Lossless counts as better than any JPEG. */
static int fidelity(const ImageRecord *record) {
    return record->origin.quality > 0 ? record->origin.quality : 101;
}

static Resemblance describe(const ImageData *const images[2], const Overlay *overlay) {
    const Appearance *appearance = &overlay->appearance;
    const ImageRecord *first = &images[0]->record;
    const ImageRecord *second = &images[1]->record;
    Pose pose = pose_of(images, &overlay->homography);
    int order = ORDER(images[1]->facts.is_damaged, images[0]->facts.is_damaged);
    order = order != 0 ? order : same_picture_prefer(appearance, pose, &SAME_PICTURE_LIMITS);
    order = order != 0 ? order : ORDER(fidelity(first), fidelity(second));
    bool first_is_better = order != 0 ? order > 0 : first->feature_count >= second->feature_count;
    return (Resemblance){
        .map = overlay->aligned_map,
        .relations = same_picture_relations(appearance, pose, first_is_better, &SAME_PICTURE_LIMITS),
        .first_is_better = first_is_better,
        .is_axis_aligned = appearance->is_axis_aligned,
        .shows_more = {appearance->margins[0] != MARGIN_NONE, appearance->margins[1] != MARGIN_NONE},
        .is_padded = {appearance->margins[0] == MARGIN_PADDING, appearance->margins[1] == MARGIN_PADDING}};
}

static Resemblance reversed(Resemblance was) {
    return (Resemblance){was.is_axis_aligned ? matrix_inverse(was.map) : was.map,
                         was.relations,
                         !was.first_is_better,
                         was.is_axis_aligned,
                         {was.shows_more[1], was.shows_more[0]},
                         {was.is_padded[1], was.is_padded[0]}};
}

/* That which would leave as much noise; 0 if it is not known. */
static int jpeg_quality_of(const ImageData *image) {
    int step = image->facts.step;
    return step > 0 ? clamp_int(WEBP_STEP_TIMES_QUALITY / step, 1, 100) : image->record.origin.quality;
}

static GyreStatus try_homography(const ImageData *const images[2], Matrix homography, Overlay *overlay,
                                 GyreError *error) {
    Thumbnail thumbnails[2];
    for (int i = 0; i < 2; i++) {
        const ImageRecord *record = &images[i]->record;
        thumbnails[i] =
            (Thumbnail){&images[i]->thumbnail, record->width, record->height, jpeg_quality_of(images[i])};
    }
    return overlay_try(thumbnails, homography, &SAME_PICTURE_LIMITS, overlay) ? GYRE_OK : FAIL_MEMORY(error);
}

static GyreStatus try_features(const GyreEngine *engine, const ImageData *const images[2], const View *view,
                               Overlay *overlay, bool *is_similar, GyreError *error) {
    Comparison comparison;
    GyreStatus status = compare_unpriced(engine, SEARCH_SCREENED, view, &images[1]->view, &comparison, error);
    *is_similar |= view->reading == READ_PLAIN && (comparison.verified || comparison.is_shared_mark) &&
                   comparison.evidence.spread > SIMILAR_SPREAD;
    if (status == GYRE_OK && comparison.planar_count >= engine->settings.verify.min_inliers) {
        status = try_homography(images, comparison.homography, overlay, error);
    }
    comparison_free(&comparison);
    return status;
}

/* By the features, then by the mirrored ones, and then by the layout alone. */
static GyreStatus find_overlay(const GyreEngine *engine, const ImageData *const images[2], Overlay *overlay,
                               bool *is_similar, GyreError *error) {
    const ImageRecord *first = &images[0]->record;
    const ImageRecord *second = &images[1]->record;
    const bool *is_found = &overlay->appearance.is_same_picture;
    GyreStatus status = try_features(engine, images, &images[0]->view, overlay, is_similar, error);
    if (status == GYRE_OK && !*is_found && engine->settings.search.mirrors) {
        View mirrored;
        status = view_read_as(engine->level, &images[0]->view, READ_MIRRORED, &mirrored, error);
        if (status == GYRE_OK) {
            status = try_features(engine, images, &mirrored, overlay, is_similar, error);
        }
        view_free(&mirrored);
    }
    int pose = status == GYRE_OK && !*is_found ? layouts_find_pose(first, second) : -1;
    return pose >= 0 ? try_homography(images, layouts_pose_map(first, second, pose), overlay, error) : status;
}

static bool has_more_frames(const ImageData *image) {
    return image->record.origin.has_more_pages || image->facts.frames > 1;
}

/* A camera's JPEG has its tone curve and its lens corrected, and may look like another shot beside the RAW
 * file. */
static bool are_raw_and_developed(const Facts *first, const Facts *second) {
    return first->is_raw != second->is_raw && facts_capture_time(first) != NULL &&
           facts_capture_time(second) != NULL && !facts_are_of_two_exposures(first, second);
}

GyreStatus resemblance_find(const GyreEngine *engine, const ImageData *first, const ImageData *second,
                            Resemblance *resemblance, GyreError *error) {
    int order = memcmp(&first->record.hash, &second->record.hash, sizeof(ContentHash));
    *resemblance = (Resemblance){.relations = order == 0 ? GYRE_SAME_BYTES : 0, .first_is_better = true};
    /* Only a first frame was seen, and the rest may differ. */
    if (order == 0 || has_more_frames(first) || has_more_frames(second)) {
        return GYRE_OK;
    }

    const ImageData *const images[2] = {order < 0 ? first : second, order < 0 ? second : first};
    Matrix identity = matrix_scaling(1, 1, 0, 0);
    Overlay overlay = {{.is_same_picture = true, .is_axis_aligned = true}, identity, identity};
    bool is_similar = false;
    GyreStatus status = GYRE_OK;
    if (!have_same_thumbnail(images) && !one_broke_off(images)) {
        overlay = (Overlay){0};
        status = find_overlay(engine, images, &overlay, &is_similar, error);
        /* With the very same thumbnail, it is rather one photo whose date was corrected. */
        if (overlay.appearance.is_same_picture && facts_are_of_two_exposures(&first->facts, &second->facts)) {
            overlay.appearance.is_same_picture = false;
            is_similar = true;
        }
    }
    if (overlay.appearance.is_same_picture) {
        *resemblance = order < 0 ? describe(images, &overlay) : reversed(describe(images, &overlay));
    } else if (is_similar && are_raw_and_developed(&first->facts, &second->facts)) {
        *resemblance = (Resemblance){.relations = GYRE_RECOLOURED, .first_is_better = !first->facts.is_raw};
    } else if (is_similar) {
        resemblance->relations = GYRE_SIMILAR;
    }
    return status;
}

static GyreStatus compare_ends(const Collection *collection, const void *common, const void *input,
                               void *result, GyreError *error) {
    (void)common;
    LinkEnds ends = *(const LinkEnds *)input;
    ImageData first;
    ImageData second = {0};
    GyreStatus status = image_data_load(collection, ends.a, &first, error);
    if (status == GYRE_OK) {
        status = image_data_load(collection, ends.b, &second, error);
    }
    if (status == GYRE_OK) {
        status = resemblance_find(collection->index->engine, &first, &second, result, error);
    }

    image_data_free(&first);
    image_data_free(&second);
    return status;
}

const Task TASK_RESEMBLANCE = {.run = compare_ends, .result.size = sizeof(Resemblance)};
