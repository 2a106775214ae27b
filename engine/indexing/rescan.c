#include "engine/indexing/rescan.h"

#include "base/error.h"
#include "base/path.h"
#include "engine/indexing/plan.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

static bool was_deleted(const FileRecord *file) {
    char folder[PATH_MAX];
    struct stat facts;
    snprintf(folder, sizeof folder, "%s", file->path);
    return file_is_gone(file->path) && path_to_parent(folder) && stat(folder, &facts) == 0 &&
           (int64_t)facts.st_dev == file->stamp.device;
}

static GyreStatus account_for_missing(GyreIndex *index, const char *path, const FileList *present,
                                      FileList *gone, GyreError *error) {
    Database *database = index->store->database;
    FileList known = {0};
    GyreStatus status = files_within(database, path, &known, error);
    status = status == GYRE_OK ? opaque_within(database, path, &known, error) : status;
    if (status != GYRE_OK || known.count == 0) {
        file_list_free(&known);
        return status == GYRE_OK ? places_forget_roots(database, path, error) : status;
    }
    if (strcmp(known.items[0].path, path) == 0 && was_deleted(&known.items[0])) {
        status = file_list_add_path(gone, path, error);
    } else if (!file_list_covers(present, path)) {
        observer_warn(
            &index->engine->observer,
            "cannot find '%s': its drive may be unplugged, so its %zu file%s in the index; if it is gone "
            "for good, forget it with `gyre remove`",
            path, known.count, known.count == 1 ? " stays" : "s stay");
    }
    file_list_free(&known);
    return status;
}

GyreStatus rescan_list_paths(GyreIndex *index, FileList *present, FileList *gone, GyreError *error) {
    Places places;
    FileList missing = {0};
    GyreStatus status = places_load(index->store->database, &(Home){0}, &places, error);
    if (status == GYRE_OK && places.roots.count == 0) {
        status = FAIL(error, GYRE_ERROR_ARGUMENT,
                      "index '%s' remembers no folder; name yours once, as in `gyre index ~/Pictures`",
                      index->store->name);
    }
    for (size_t i = 0; status == GYRE_OK && i < places.roots.count; i++) {
        const char *path = places.roots.items[i].path;
        if (access(path, F_OK) == 0) {
            status = file_list_add_path(present, path, error);
        } else if (!file_list_covers(&missing, path)) {
            status = account_for_missing(index, path, present, gone, error);
            status = status == GYRE_OK ? file_list_add_path(&missing, path, error) : status;
        }
    }
    file_list_free(&missing);
    places_free(&places);
    return status;
}
