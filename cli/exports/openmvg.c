/* A list of pairs for OpenMVG. Its views are the image files directly in one folder, numbered from 0 by name.
 */
#include "base/path.h"
#include "cli/exports/export.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    struct dirent **names;
    int count;
    size_t left_out;
} Views;

/* The folder is listed, not the index: a file that Gyre passed over still takes a number. */
static int is_view(const struct dirent *entry) {
    return entry->d_type != DT_DIR &&
           path_has_extension(entry->d_name, "jpg jpeg png tif tiff pbm pgm ppm pnm") &&
           strstr(entry->d_name, "mask.png") == NULL && strncmp(entry->d_name, "._", 2) != 0;
}

static int compare_entries(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

static GyreStatus begin(Export *export, GyreError *error) {
    Views *views = export->state = calloc(1, sizeof *views);
    if (views == NULL) {
        return FAIL_MEMORY(error);
    }
    views->count = scandir(export->image_list->folder, &views->names, is_view, compare_entries);
    if (views->count < 0) {
        return FAIL(error, GYRE_ERROR_IO,
                    "cannot number the views in '%s': %s; name the images' folder with --image-folder",
                    export->image_list->folder, strerror(errno));
    }
    return out_file_open(export->image_list->call, export->target, &export->file, error);
}

static int compare_name(const void *name, const void *entry) {
    return strcmp(name, (*(const struct dirent *const *)entry)->d_name);
}

static long view_number(const Export *export, const GyreFile *file) {
    const Views *views = export->state;
    const char *name = image_list_name(export->image_list, file);
    struct dirent **found =
        name != NULL && views->count > 0
            ? bsearch(name, (void *)views->names, (size_t)views->count, sizeof(struct dirent *), compare_name)
            : NULL;
    return found != NULL ? found - views->names : -1;
}

static GyreStatus add(Export *export, const GyrePair *pair, GyreError *error) {
    (void)error;
    long a = view_number(export, pair->a);
    long b = view_number(export, pair->b);
    if (a >= 0 && b >= 0) {
        fprintf(export->file.stream, "%ld %ld\n", a, b);
    } else {
        ((Views *)export->state)->left_out++;
    }
    return GYRE_OK;
}

static GyreStatus end(Export *export, GyreStatus status, GyreError *error) {
    (void)error;
    Views *views = export->state;
    if (views == NULL) {
        return status;
    }
    if (status == GYRE_OK && views->left_out > 0) {
        warn(export->image_list->call,
             "'%s' leaves out %zu pair%s: OpenMVG reads only the JPEG, PNG, TIFF and PNM files directly "
             "in '%s'; put the images there",
             export->target, views->left_out, plural(views->left_out), export->image_list->folder);
    }
    for (int i = 0; i < views->count; i++) {
        free(views->names[i]);
    }
    free((void *)views->names);
    free(views);
    return status;
}

const Exporter exporter_openmvg = {FLAG_OPENMVG, false, begin, add, end};
