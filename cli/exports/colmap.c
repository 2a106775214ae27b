/* A list of pairs for COLMAP and hloc; and features and matches for COLMAP to import. */
#include "base/memory.h"
#include "base/path.h"
#include "cli/exports/colmap_features.h"
#include "cli/exports/export.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char **names; /* by place in the image list; NULL for a file that is left out */
    size_t written, left_out;
    char *path;
} List;

/* Both tools split a line at its spaces, and know no quoting. COLMAP takes a leading # for a comment. */
static bool fits_a_line(const char *name) {
    return name[strcspn(name, " \t\n\r\f\v")] == '\0' && name[0] != '#';
}

/* COLMAP's importer stops at the first name that it does not know, so a file that it cannot read is left out
 * too. */
static GyreStatus choose_names(Export *export, bool must_be_readable, GyreError *error) {
    const ImageList *image_list = export->image_list;
    List *list = export->state = calloc(1, sizeof *list);
    if (list == NULL || (list->names = array_new_zeroed(image_list->count + 1, sizeof(char *))) == NULL) {
        return FAIL_MEMORY(error);
    }
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < image_list->count; i++) {
        const char *name = image_list_name(image_list, &image_list->files[i]);
        const GyreCapture *capture = NULL;
        status = must_be_readable
                     ? gyre_index_capture(image_list->call->index, image_list->files[i].path, &capture, error)
                     : GYRE_OK;
        if (name != NULL && !fits_a_line(name)) {
            warn(image_list->call,
                 "'%s' leaves out '%s': COLMAP's lists cannot hold a name with a space or a leading #; "
                 "rename it, or use --colmap-db",
                 export->target, name);
        } else if (name != NULL && capture != NULL && !colmap_can_read(capture)) {
            warn(image_list->call,
                 "'%s' leaves out '%s': COLMAP cannot read a %d-bit %s file; convert it to JPEG, or use "
                 "--colmap-db",
                 export->target, name, capture->bit_depth, capture->format);
        } else {
            list->names[i] = name;
        }
    }
    return status;
}

static bool write_names(Export *export, const GyrePair *pair) {
    List *list = export->state;
    const char *a = list->names[image_list_place(export->image_list, pair->a)];
    const char *b = list->names[image_list_place(export->image_list, pair->b)];
    list->left_out += a == NULL || b == NULL;
    list->written += a != NULL && b != NULL;
    return a != NULL && b != NULL && fprintf(export->file.stream, "%s %s\n", a, b) > 0;
}

static GyreStatus refuse_if_empty(const Export *export, GyreStatus status, GyreError *error) {
    const List *list = export->state;
    if (status == GYRE_OK && list->written == 0 && list->left_out > 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "'%s' would hold none of the %zu pair%s, as their files are left out; use --colmap-db, "
                    "which takes any name and format",
                    export->target, list->left_out, plural(list->left_out));
    }
    return status;
}

static GyreStatus end_list(Export *export, GyreStatus status, GyreError *error) {
    List *list = export->state;
    status = out_file_close(&export->file, refuse_if_empty(export, status, error), error);
    if (list != NULL) {
        free((void *)list->names);
        free(list->path);
        free(list);
    }
    return status;
}

static GyreStatus begin_list(Export *export, GyreError *error) {
    GyreStatus status = choose_names(export, false, error);
    return status == GYRE_OK ? out_file_open(export->image_list->call, export->target, &export->file, error)
                             : status;
}

static GyreStatus add_to_list(Export *export, const GyrePair *pair, GyreError *error) {
    (void)error;
    write_names(export, pair);
    return GYRE_OK;
}

const Exporter exporter_pair_list = {FLAG_PAIR_LIST, false, begin_list, add_to_list, end_list};

static void write_features(FILE *out, const GyreFile *file, const GyreFeatures *features) {
    fprintf(out, "%zu %d\n", features->count, GYRE_DESCRIPTOR_SIZE);
    for (size_t i = 0; i < features->count; i++) {
        GyreKeypoint point = colmap_keypoint(file, &features->keypoints[i]);
        uint8_t descriptor[GYRE_DESCRIPTOR_SIZE];
        colmap_descriptor(features->descriptors + i * GYRE_DESCRIPTOR_SIZE, descriptor);
        fprintf(out, "%.3f %.3f %.3f %.4f", point.x, point.y, point.scale, point.angle);
        for (int k = 0; k < GYRE_DESCRIPTOR_SIZE; k++) {
            fprintf(out, " %d", descriptor[k]);
        }
        fputc('\n', out);
    }
}

static GyreStatus export_features(const Export *export, const GyreFile *file, const char *name,
                                  GyreError *error) {
    char *path = NULL;
    if (asprintf(&path, "%s/features/%s.txt", export->target, name) < 0) {
        return FAIL_MEMORY(error);
    }
    char *slash = strrchr(path, '/');
    *slash = '\0';
    GyreStatus status = make_folder(path, error);
    *slash = '/';

    GyreFeatures *features = NULL;
    OutFile out = {0};
    if (status == GYRE_OK) {
        status = gyre_index_features(export->image_list->call->index, file->path, &features, error);
    }
    if (status == GYRE_OK) {
        status = out_file_open(export->image_list->call, path, &out, error);
    }
    if (status == GYRE_OK) {
        write_features(out.stream, file, features);
    }
    status = out_file_close(&out, status, error);
    gyre_features_delete(features);
    free(path);
    return status;
}

static GyreStatus begin_matches(Export *export, GyreError *error) {
    GyreStatus status = choose_names(export, true, error);
    List *list = export->state;
    if (status == GYRE_OK) {
        list->path = path_join(export->target, "matches.txt");
        status = list->path != NULL ? make_folder(export->target, error) : FAIL_MEMORY(error);
    }
    return status == GYRE_OK ? out_file_open(export->image_list->call, list->path, &export->file, error)
                             : status;
}

static GyreStatus add_matches(Export *export, const GyrePair *pair, GyreError *error) {
    (void)error;
    if (write_names(export, pair)) {
        for (size_t i = 0; i < pair->match->inlier_count; i++) {
            fprintf(export->file.stream, "%d %d\n", pair->match->inliers[i].a_feature,
                    pair->match->inliers[i].b_feature);
        }
        fputc('\n', export->file.stream);
    }
    return GYRE_OK;
}

static GyreStatus end_matches(Export *export, GyreStatus status, GyreError *error) {
    const ImageList *image_list = export->image_list;
    status = refuse_if_empty(export, status, error);
    for (size_t i = 0; status == GYRE_OK && i < image_list->count; i++) {
        const char *name = ((const List *)export->state)->names[i];
        terminal_progress(&image_list->call->terminal, "exporting", i + 1, image_list->count);
        status = name != NULL ? export_features(export, &image_list->files[i], name, error) : GYRE_OK;
    }
    return end_list(export, status, error);
}

const Exporter exporter_colmap = {FLAG_COLMAP, true, begin_matches, add_matches, end_matches};
