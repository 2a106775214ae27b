/* A list of pairs for COLMAP and hloc; and features and matches for COLMAP to import. */
#include "base/path.h"
#include "cli/exports/export.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BINS = 8 };

/* Both tools split a line at its spaces, and know no quoting. COLMAP takes a leading # for a comment. */
static const char *usable_name(const Album *album, const GyreFile *file) {
    const char *name = album_name(album, file);
    return name != NULL && name[strcspn(name, " \t\n\r\f\v")] == '\0' && name[0] != '#' ? name : NULL;
}

static void warn_of_names(const Export *export) {
    const Album *album = export->album;
    for (const GyreFile *file = album->files; file < album->files + album->count; file++) {
        if (album_name(album, file) != NULL && usable_name(album, file) == NULL) {
            warn(album->call,
                 "'%s' leaves out '%s': COLMAP's lists cannot hold a name with a space or a leading #; "
                 "rename it",
                 export->target, album_name(album, file));
        }
    }
}

static GyreStatus begin_list(Export *export, GyreError *error) {
    warn_of_names(export);
    return out_file_open_text(export->album->call, export->target, &export->file, error);
}

static bool write_names(Export *export, const GyrePair *pair) {
    const char *a = usable_name(export->album, pair->a);
    const char *b = usable_name(export->album, pair->b);
    return a != NULL && b != NULL && fprintf(export->file.stream, "%s %s\n", a, b) > 0;
}

static GyreStatus add_to_list(Export *export, const GyrePair *pair, GyreError *error) {
    (void)error;
    write_names(export, pair);
    return GYRE_OK;
}

const Exporter exporter_pair_list = {FLAG_PAIR_LIST, false, begin_list, add_to_list, NULL};

/* As COLMAP makes its own: square roots of shares, at length 512, with each cell's bins in the order 0, 7,
 * ..., 1. */
static void write_descriptor(FILE *out, const uint8_t *descriptor) {
    int total = 1;
    for (int i = 0; i < GYRE_DESCRIPTOR_SIZE; i++) {
        total += descriptor[i];
    }
    for (int i = 0; i < GYRE_DESCRIPTOR_SIZE; i++) {
        double share = (double)descriptor[i - i % BINS + (BINS - i % BINS) % BINS] / total;
        fprintf(out, " %d", (int)fmin(512 * sqrt(share) + 0.5, 255));
    }
}

static void write_features(FILE *out, const GyreFile *file, const GyreFeatures *features) {
    fprintf(out, "%zu %d\n", features->count, GYRE_DESCRIPTOR_SIZE);
    for (size_t i = 0; i < features->count; i++) {
        const GyreKeypoint *point = &features->keypoints[i];
        Spot spot = stored_spot(file, point->x, point->y);
        Spot ahead = stored_spot(file, point->x + cosf(point->angle), point->y + sinf(point->angle));
        /* COLMAP's first pixel has its centre at (0.5, 0.5). */
        fprintf(out, "%.3f %.3f %.3f %.4f", spot.x + 0.5, spot.y + 0.5, point->scale,
                atan2(ahead.y - spot.y, ahead.x - spot.x));
        write_descriptor(out, features->descriptors + i * GYRE_DESCRIPTOR_SIZE);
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
        status = gyre_index_features(export->album->call->index, file->path, &features, error);
    }
    if (status == GYRE_OK) {
        status = out_file_open_text(export->album->call, path, &out, error);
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
    warn_of_names(export);
    export->state = path_join(export->target, "matches.txt");
    GyreStatus status = export->state != NULL ? make_folder(export->target, error) : FAIL_MEMORY(error);
    return status == GYRE_OK ? out_file_open_text(export->album->call, export->state, &export->file, error)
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
    const Album *album = export->album;
    for (size_t i = 0; status == GYRE_OK && i < album->count; i++) {
        const char *name = usable_name(album, &album->files[i]);
        terminal_progress(&album->call->terminal, "exporting", i + 1, album->count);
        status = name != NULL ? export_features(export, &album->files[i], name, error) : GYRE_OK;
    }
    status = out_file_close(&export->file, status, error);
    free(export->state);
    return status;
}

const Exporter exporter_colmap = {FLAG_COLMAP, true, begin_matches, add_matches, end_matches};
