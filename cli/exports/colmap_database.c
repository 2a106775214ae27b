/* All that `colmap mapper` needs: cameras, keypoints, matches and their geometries. An image's number there
 * is its place in the image list, plus 1. */
#include "base/memory.h"
#include "cli/exports/colmap_features.h"
#include "cli/exports/colmap_store.h"
#include "cli/exports/export.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* COLMAP's own guess, in longer sides, where a file states no focal length. */
static const double GUESSED_FOCAL_LENGTH = 1.2;

/* A pair is planar if its homography puts this share of the inliers within so many pixels, as COLMAP has it.
 */
static const double PLANAR_SHARE = 0.8;
static const double PLANAR_PIXELS = 4;

/* With no more features than this in any image, the index is not one of the reconstruction preset. */
enum { FEW_FEATURES = 2000 };

typedef struct {
    uint64_t optics;
    Point size;
    double focal_length;
    bool is_stated;
} Lens;

typedef struct {
    ColmapStore *store;
    Lens *lenses;
    size_t lens_count;
    size_t *cameras; /* by place: its lens, plus 1; 0 for a file that is left out */
    size_t most_features, pair_count, deep_count;
} Model;

/* Files that name no camera may come from any, so each has its own. */
static size_t camera_for(Model *model, const GyreFile *file, const GyreCapture *capture) {
    Lens lens = {capture->optics, stored_size(file), capture->focal_length, capture->focal_length > 0};
    lens.focal_length =
        lens.is_stated ? lens.focal_length : GUESSED_FOCAL_LENGTH * fmax(lens.size.x, lens.size.y);
    for (size_t i = 0; lens.optics != 0 && i < model->lens_count; i++) {
        const Lens *known = &model->lenses[i];
        if (known->optics == lens.optics && known->size.x == lens.size.x && known->size.y == lens.size.y &&
            known->focal_length == lens.focal_length) {
            return i + 1;
        }
    }
    model->lenses[model->lens_count++] = lens;
    colmap_store_camera(model->store, model->lens_count, lens.size, lens.focal_length, lens.is_stated);
    return model->lens_count;
}

static GyreStatus add_features(const Export *export, size_t place, GyreError *error) {
    Model *model = export->state;
    const GyreFile *file = &export->image_list->files[place];
    GyreFeatures *features = NULL;
    GyreStatus status = gyre_index_features(export->image_list->call->index, file->path, &features, error);
    if (status != GYRE_OK) {
        return status;
    }
    GyreKeypoint *keypoints = array_new(features->count, sizeof *keypoints);
    uint8_t *descriptors = array_new(features->count, GYRE_DESCRIPTOR_SIZE);
    status = keypoints != NULL && descriptors != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == GYRE_OK && i < features->count; i++) {
        keypoints[i] = colmap_keypoint(file, &features->keypoints[i]);
        colmap_descriptor(features->descriptors + i * GYRE_DESCRIPTOR_SIZE,
                          descriptors + i * GYRE_DESCRIPTOR_SIZE);
    }
    if (status == GYRE_OK) {
        colmap_store_features(model->store, place + 1, keypoints, descriptors, features->count);
        model->most_features =
            features->count > model->most_features ? features->count : model->most_features;
        status = colmap_store_status(model->store, error);
    }
    free(keypoints);
    free(descriptors);
    gyre_features_delete(features);
    return status;
}

static GyreStatus add_image(const Export *export, size_t place, GyreError *error) {
    Model *model = export->state;
    const ImageList *image_list = export->image_list;
    const GyreFile *file = &image_list->files[place];
    const GyreCapture *capture = NULL;
    GyreStatus status = gyre_index_capture(image_list->call->index, file->path, &capture, error);
    if (status != GYRE_OK) {
        return status;
    }
    if (!colmap_can_read(capture)) {
        warn(image_list->call,
             "COLMAP will place '%s', but cannot read a %d-bit %s file for colours or a dense model; convert "
             "it to JPEG for those",
             image_list_name(image_list, file), capture->bit_depth, capture->format);
    }
    model->cameras[place] = camera_for(model, file, capture);
    colmap_store_image(model->store, place + 1, image_list_name(image_list, file), model->cameras[place],
                       capture);
    return add_features(export, place, error);
}

static GyreStatus open_database(Export *export, Model *model, GyreError *error) {
    GyreStatus status = out_database_open(export->image_list->call, export->target, &export->file, error);
    return status == GYRE_OK ? colmap_store_open(export->file.draft, export->target, &model->store, error)
                             : status;
}

static GyreStatus begin(Export *export, GyreError *error) {
    const ImageList *image_list = export->image_list;
    Model *model = export->state = calloc(1, sizeof *model);
    if (model == NULL || (model->lenses = array_new(image_list->count, sizeof(Lens))) == NULL ||
        (model->cameras = array_new_zeroed(image_list->count + 1, sizeof(size_t))) == NULL) {
        return FAIL_MEMORY(error);
    }
    GyreStatus status = open_database(export, model, error);
    for (size_t place = 0; status == GYRE_OK && place < image_list->count; place++) {
        terminal_progress(&image_list->call->terminal, "exporting", place + 1, image_list->count);
        status = !may_go_on() ? FAIL_CANCELLED(error)
                 : image_list_name(image_list, &image_list->files[place]) != NULL
                     ? add_image(export, place, error)
                     : GYRE_OK;
    }
    return status;
}

static bool is_planar(const GyreMatch *match, const Matrix *homography) {
    size_t count = 0;
    for (const GyreCorrespondence *inlier = match->inliers; inlier < match->inliers + match->inlier_count;
         inlier++) {
        Point image = matrix_apply(homography, (Point){inlier->a_x, inlier->a_y});
        count += hypot(image.x - inlier->b_x, image.y - inlier->b_y) < PLANAR_PIXELS;
    }
    return (double)count > PLANAR_SHARE * (double)match->inlier_count;
}

static Matrix calibration(const Lens *lens) {
    return matrix_scaling(lens->focal_length, lens->focal_length, lens->size.x / 2, lens->size.y / 2);
}

static void describe_geometry(const GyrePair *pair, const Lens *a_lens, const Lens *b_lens, TwoViews *views) {
    Matrix from_a = matrix_inverse(to_colmap_pixels(pair->a));
    Matrix given;
    views->geometry = a_lens->is_stated && b_lens->is_stated ? VIEWS_CALIBRATED : VIEWS_UNCALIBRATED;
    if (pair->fundamental != NULL) {
        memcpy(given.m, pair->fundamental, sizeof given.m);
        views->fundamental = matrix_then(matrix_then(from_a, given),
                                         matrix_transposed(matrix_inverse(to_colmap_pixels(pair->b))));
        views->essential = matrix_then(matrix_then(calibration(a_lens), views->fundamental),
                                       matrix_transposed(calibration(b_lens)));
    }
    if (pair->match->homography != NULL) {
        memcpy(given.m, pair->match->homography, sizeof given.m);
        views->homography = matrix_then(matrix_then(from_a, given), to_colmap_pixels(pair->b));
        views->geometry = pair->fundamental == NULL || is_planar(pair->match, &given)
                              ? VIEWS_PLANAR_OR_PANORAMIC
                              : views->geometry;
    }
}

static GyreStatus add(Export *export, const GyrePair *pair, GyreError *error) {
    Model *model = export->state;
    size_t a = image_list_place(export->image_list, pair->a);
    size_t b = image_list_place(export->image_list, pair->b);
    if (model->cameras[a] == 0 || model->cameras[b] == 0) {
        return GYRE_OK;
    }
    uint32_t(*features)[2] = array_new(pair->match->inlier_count, sizeof *features);
    if (features == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < pair->match->inlier_count; i++) {
        features[i][0] = (uint32_t)pair->match->inliers[i].a_feature;
        features[i][1] = (uint32_t)pair->match->inliers[i].b_feature;
    }
    TwoViews views = {.a = a + 1,
                      .b = b + 1,
                      .features = (const uint32_t(*)[2])features,
                      .count = pair->match->inlier_count};
    describe_geometry(pair, &model->lenses[model->cameras[a] - 1], &model->lenses[model->cameras[b] - 1],
                      &views);
    colmap_store_pair(model->store, &views);
    model->pair_count++;
    model->deep_count += pair->kind != GYRE_SET_PANORAMA || pair->a_pose == NULL;
    free(features);
    return colmap_store_status(model->store, error);
}

static void advise(const Export *export, const Model *model) {
    Invocation *call = export->image_list->call;
    if (model->pair_count > 0 && model->deep_count == 0) {
        warn(call, "COLMAP will find no depth in '%s': the camera only turned; use --hugin for a panorama",
             export->target);
    } else if (model->pair_count > 0 && model->most_features <= FEW_FEATURES) {
        note(call,
             "no image has more than %zu features, so the model will be thin; for a dense one, index the "
             "photos into a new --db with --preset reconstruction",
             model->most_features);
    }
}

static GyreStatus end(Export *export, GyreStatus status, GyreError *error) {
    Model *model = export->state;
    if (model == NULL) {
        return status;
    }
    status = colmap_store_close(model->store, status, error);
    if (status == GYRE_OK) {
        advise(export, model);
    }
    free(model->lenses);
    free(model->cameras);
    free(model);
    return status;
}

const Exporter exporter_colmap_database = {FLAG_COLMAP_DB, true, begin, add, end};
