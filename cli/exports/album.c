#include "base/memory.h"
#include "base/path.h"
#include "cli/exports/export.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool take_file(void *user, const GyreFile *file) {
    Album *album = user;
    if (file->key != NULL) {
        album->keyed_count++;
        return true;
    }
    char *path = strdup(file->path);
    if (path == NULL || !array_reserve(&album->files, &album->capacity, album->count + 1, sizeof *file)) {
        free(path);
        return false;
    }
    album->files[album->count] = *file;
    album->files[album->count++].path = path;
    return true;
}

static int compare_files(const void *a, const void *b) {
    return strcmp(((const GyreFile *)a)->path, ((const GyreFile *)b)->path);
}

static char *choose_folder(const Album *album) {
    const Invocation *call = album->call;
    struct stat facts;
    if (has_flag(call, FLAG_IMAGE_FOLDER)) {
        return path_resolve(call->values[FLAG_IMAGE_FOLDER]);
    }
    if (call->operand_count == 1 && stat(call->operands[0], &facts) == 0 && S_ISDIR(facts.st_mode)) {
        return path_resolve(call->operands[0]);
    }
    char *folder = strdup(album->count > 0 ? album->files[0].path : "/");
    while (folder != NULL && path_to_parent(folder) &&
           !path_is_within(album->files[album->count - 1].path, folder)) {
        /* Further up: what holds the first and the last holds all between. */
    }
    return folder;
}

GyreStatus album_load(Invocation *call, Album *album, GyreError *error) {
    *album = (Album){.call = call};
    GyreStatus status = gyre_index_list(call->index, take_file, album, error);
    if (status != GYRE_OK) {
        return status == GYRE_ERROR_CANCELLED && caught_signal() == 0 ? FAIL_MEMORY(error) : status;
    }
    array_sort(album->files, album->count, sizeof *album->files, compare_files);
    album->folder = choose_folder(album);
    if (album->folder == NULL) {
        return FAIL_MEMORY(error);
    }

    if (album->keyed_count > 0) {
        warn(call, "the exports leave out %zu image%s under keys, as other tools need files",
             album->keyed_count, plural(album->keyed_count));
    }
    size_t outside = 0;
    for (size_t i = 0; i < album->count; i++) {
        outside += album_name(album, &album->files[i]) == NULL;
    }
    if (outside > 0) {
        warn(call,
             "the exports leave out %zu indexed file%s outside '%s'; name another folder with --image-folder",
             outside, plural(outside), album->folder);
    }
    return GYRE_OK;
}

void album_free(Album *album) {
    for (size_t i = 0; i < album->count; i++) {
        free((char *)album->files[i].path);
    }
    free(album->files);
    free(album->folder);
}

size_t album_place(const Album *album, const GyreFile *file) {
    const GyreFile *found =
        album->count > 0 ? bsearch(file, album->files, album->count, sizeof *file, compare_files) : NULL;
    return found != NULL ? (size_t)(found - album->files) : album->count;
}

const char *album_name(const Album *album, const GyreFile *file) {
    if (!path_is_within(file->path, album->folder) || album_place(album, file) == album->count) {
        return NULL;
    }
    const char *rest = file->path + strlen(album->folder);
    return *rest != '\0' ? rest + (*rest == '/') : NULL;
}
