#include "base/memory.h"
#include "base/path.h"
#include "cli/exports/export.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool take_file(void *user, const GyreFile *file) {
    ImageList *image_list = user;
    if (file->key != NULL) {
        image_list->keyed_count++;
        return true;
    }
    char *path = strdup(file->path);
    if (path == NULL ||
        !array_reserve(&image_list->files, &image_list->capacity, image_list->count + 1, sizeof *file)) {
        free(path);
        return false;
    }
    image_list->files[image_list->count] = *file;
    image_list->files[image_list->count++].path = path;
    return true;
}

static int compare_files(const void *a, const void *b) {
    return strcmp(((const GyreFile *)a)->path, ((const GyreFile *)b)->path);
}

static char *choose_folder(const ImageList *image_list) {
    const Invocation *call = image_list->call;
    struct stat facts;
    if (has_flag(call, FLAG_IMAGE_FOLDER)) {
        return path_resolve(call->values[FLAG_IMAGE_FOLDER]);
    }
    if (call->operand_count == 1 && stat(call->operands[0], &facts) == 0 && S_ISDIR(facts.st_mode)) {
        return path_resolve(call->operands[0]);
    }
    char *folder = strdup(image_list->count > 0 ? image_list->files[0].path : "/");
    while (folder != NULL && path_to_parent(folder) &&
           !path_is_within(image_list->files[image_list->count - 1].path, folder)) {
        /* Further up: what holds the first and the last holds all between. */
    }
    return folder;
}

GyreStatus image_list_load(Invocation *call, ImageList *image_list, GyreError *error) {
    *image_list = (ImageList){.call = call};
    GyreStatus status = gyre_index_list(call->index, take_file, image_list, error);
    if (status != GYRE_OK) {
        return status == GYRE_ERROR_CANCELLED && caught_signal() == 0 ? FAIL_MEMORY(error) : status;
    }
    array_sort(image_list->files, image_list->count, sizeof *image_list->files, compare_files);
    image_list->folder = choose_folder(image_list);
    if (image_list->folder == NULL) {
        return FAIL_MEMORY(error);
    }

    if (image_list->keyed_count > 0) {
        warn(call, "the exports leave out %zu image%s under keys, as other tools need files",
             image_list->keyed_count, plural(image_list->keyed_count));
    }
    size_t outside = 0;
    for (size_t i = 0; i < image_list->count; i++) {
        outside += image_list_name(image_list, &image_list->files[i]) == NULL;
    }
    if (outside > 0) {
        warn(call,
             "the exports leave out %zu indexed file%s outside '%s'; name another folder with --image-folder",
             outside, plural(outside), image_list->folder);
    }
    return GYRE_OK;
}

void image_list_free(ImageList *image_list) {
    for (size_t i = 0; i < image_list->count; i++) {
        free((char *)image_list->files[i].path);
    }
    free(image_list->files);
    free(image_list->folder);
}

size_t image_list_place(const ImageList *image_list, const GyreFile *file) {
    const GyreFile *found = image_list->count > 0 ? bsearch(file, image_list->files, image_list->count,
                                                            sizeof *file, compare_files)
                                                  : NULL;
    return found != NULL ? (size_t)(found - image_list->files) : image_list->count;
}

const char *image_list_name(const ImageList *image_list, const GyreFile *file) {
    if (!path_is_within(file->path, image_list->folder) ||
        image_list_place(image_list, file) == image_list->count) {
        return NULL;
    }
    const char *rest = file->path + strlen(image_list->folder);
    return *rest != '\0' ? rest + (*rest == '/') : NULL;
}
