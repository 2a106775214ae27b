/* A Hugin project for each mosaic. */
#include "base/memory.h"
#include "base/path.h"
#include "cli/exports/export.h"
#include "cli/exports/hugin_project.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    Mosaics mosaics;
    size_t *scenes; /* the numbers of those sets */
    size_t scene_count, scene_capacity;
} Gathering;

static GyreStatus begin(Export *export, GyreError *error) {
    export->state = calloc(1, sizeof(Gathering));
    return export->state != NULL ? make_folder(export->target, error) : FAIL_MEMORY(error);
}

static GyreStatus add(Export *export, const GyrePair *pair, GyreError *error) {
    Gathering *gathering = export->state;
    size_t known = 0;
    while (pair->kind == GYRE_SET_SCENE && known < gathering->scene_count &&
           gathering->scenes[known] != pair->set) {
        known++;
    }
    if (pair->kind == GYRE_SET_SCENE && known == gathering->scene_count) {
        if (!array_reserve(&gathering->scenes, &gathering->scene_capacity, known + 1, sizeof(size_t))) {
            return FAIL_MEMORY(error);
        }
        gathering->scenes[gathering->scene_count++] = pair->set;
    }
    return mosaics_add(&gathering->mosaics, pair) ? GYRE_OK : FAIL_MEMORY(error);
}

/* Makes the tile that of an upright JPEG in the export's folder. */
static GyreStatus convert(const Export *export, Tile *tile, const char *objection, GyreError *error) {
    Invocation *call = export->image_list->call;
    uint8_t *bytes = NULL;
    size_t size = 0;
    GyreError cause;
    if (gyre_render(call->engine, &(GyreSource){.path = tile->file.path}, INT_MAX, &bytes, &size, &cause) !=
        GYRE_OK) {
        warn(call, "'%s' leaves out an image that Hugin cannot take as it is: %s", export->target,
             cause.message);
        tile->is_left_out = true;
        return GYRE_OK;
    }
    char name[48];
    /* The dot keeps a later run from indexing the copies. */
    snprintf(name, sizeof name, ".converted-%llu.jpg", (unsigned long long)tile->file.image);
    char *folder = path_resolve(export->target);
    char *path = folder != NULL ? path_join(folder, name) : NULL;
    free(folder);
    if (path == NULL) {
        free(bytes);
        return FAIL_MEMORY(error);
    }
    OutFile file;
    GyreStatus status = out_file_open(call, path, &file, error);
    if (status == GYRE_OK) {
        fwrite(bytes, 1, size, file.stream);
    }
    status = out_file_close(&file, status, error);
    if (status == GYRE_OK) {
        warn(call, "Hugin gets a converted copy of '%s', as %s: '%s/%s'", tile->file.path, objection,
             export->target, name);
        free((char *)tile->file.path);
        tile->file.path = path;
        tile->file.orientation = 1;
        path = NULL;
    }
    free(path);
    free(bytes);
    return status;
}

static GyreStatus prepare(const Export *export, Tile *tile, bool has_colour, GyreError *error) {
    const GyreCapture *capture = NULL;
    GyreStatus status = gyre_index_capture(export->image_list->call->index, tile->file.path, &capture, error);
    if (status != GYRE_OK) {
        return status;
    }
    const char *objection = hugin_objection(&tile->file, capture);
    if (objection == NULL && has_colour && capture->bands > 0 && capture->bands < 3) {
        objection = "it cannot mix grey images with colour ones";
    }
    tile->is_left_out = image_list_name(export->image_list, &tile->file) == NULL;
    status = objection != NULL && !tile->is_left_out ? convert(export, tile, objection, error) : GYRE_OK;
    if (!tile->is_left_out && !hugin_can_name(tile->file.path)) {
        warn(export->image_list->call,
             "'%s' leaves out '%s': Hugin cannot read a name with a quote or a line break; rename it",
             export->target, tile->file.path);
        tile->is_left_out = true;
    }
    return status;
}

/* Returns in `*count` how many are left in. */
static GyreStatus prepare_tiles(const Export *export, Mosaic *mosaic, size_t *count, GyreError *error) {
    bool has_colour = false;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < mosaic->tile_count; i++) {
        const GyreCapture *capture = NULL;
        status =
            gyre_index_capture(export->image_list->call->index, mosaic->tiles[i].file.path, &capture, error);
        has_colour |= status == GYRE_OK &&
                      (capture->bands >= 3 || hugin_objection(&mosaic->tiles[i].file, capture) != NULL);
    }
    *count = 0;
    for (size_t i = 0; status == GYRE_OK && i < mosaic->tile_count; i++) {
        status = may_go_on() ? prepare(export, &mosaic->tiles[i], has_colour, error) : FAIL_CANCELLED(error);
        *count += !mosaic->tiles[i].is_left_out;
    }
    return status;
}

static char *project_path(const Export *export, size_t number) {
    char name[48];
    snprintf(name, sizeof name, "panorama-%zu.pto", number);
    return path_join(export->target, name);
}

static GyreStatus save_project(const Export *export, Mosaic *mosaic, size_t number, GyreError *error) {
    char *path = project_path(export, number);
    OutFile file = {0};
    GyreStatus status =
        path != NULL ? out_file_open(export->image_list->call, path, &file, error) : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        hugin_write_project(file.stream, mosaic);
    }
    status = out_file_close(&file, status, error);
    free(path);
    return status;
}

/* They may hold someone's edits, so they stay. */
static void warn_of_stale_projects(const Export *export, size_t written) {
    size_t last = written;
    for (bool exists = true; exists; last += exists) {
        char *path = project_path(export, last + 1);
        exists = path != NULL && access(path, F_OK) == 0;
        free(path);
    }
    if (last == written + 1) {
        warn(export->image_list->call,
             "panorama-%zu.pto in '%s' is left from an earlier run; delete it if you do not need it", last,
             export->target);
    } else if (last > written) {
        warn(export->image_list->call,
             "panorama-%zu.pto to panorama-%zu.pto in '%s' are left from an earlier run; delete them if you "
             "do not need them",
             written + 1, last, export->target);
    }
}

static void warn_of_scenes(const Export *export, const Gathering *gathering) {
    char others[64] = "";
    if (gathering->scene_count > 1) {
        snprintf(others, sizeof others, ", like %zu other set%s", gathering->scene_count - 1,
                 plural(gathering->scene_count - 1));
    }
    if (gathering->scene_count > 0) {
        warn(export->image_list->call,
             "set %zu is no panorama and gets no project%s: the camera moved, and the scene has depth; "
             "use --colmap-db for a 3D model, or --assume panorama to stitch it all the same",
             gathering->scenes[0], others);
    }
}

/* Before the first is written, so that a refusal leaves no mixture of old and new projects. */
static GyreStatus check_projects(const Export *export, size_t count, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t number = 1; status == GYRE_OK && number <= count; number++) {
        char *path = project_path(export, number);
        status = path != NULL ? out_file_check(export->image_list->call, path, error) : FAIL_MEMORY(error);
        free(path);
    }
    return status;
}

static GyreStatus save_projects(const Export *export, Gathering *gathering, GyreError *error) {
    GyreStatus status = check_projects(export, gathering->mosaics.count, error);
    size_t written = 0;
    for (size_t i = 0; status == GYRE_OK && i < gathering->mosaics.count; i++) {
        size_t count = 0;
        status = prepare_tiles(export, &gathering->mosaics.items[i], &count, error);
        status = status == GYRE_OK && count > 1
                     ? save_project(export, &gathering->mosaics.items[i], ++written, error)
                     : status;
    }
    if (status == GYRE_OK) {
        warn_of_scenes(export, gathering);
        warn_of_stale_projects(export, written);
        note(export->image_list->call, "wrote %zu project%s to '%s'", written, plural(written),
             export->target);
    }
    return status;
}

static GyreStatus end(Export *export, GyreStatus status, GyreError *error) {
    Gathering *gathering = export->state;
    status = status == GYRE_OK ? save_projects(export, gathering, error) : status;
    if (gathering != NULL) {
        mosaics_free(&gathering->mosaics);
        free(gathering->scenes);
        free(gathering);
    }
    return status;
}

const Exporter exporter_hugin = {FLAG_HUGIN, true, begin, add, end};
