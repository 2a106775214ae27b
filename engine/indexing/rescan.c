#include "engine/indexing/rescan.h"

#include "base/error.h"
#include "base/path.h"
#include "engine/indexing/plan.h"
#include "index/shards.h"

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

static void warn_of_missing(GyreIndex *index, const char *path, size_t count) {
    observer_warn(
        &index->engine->observer,
        "cannot find '%s': its drive may be unplugged, so its %zu file%s in the index; if it is gone "
        "for good, forget it with `gyre remove`",
        path, count, count == 1 ? " stays" : "s stay");
}

static GyreStatus account_for_missing(GyreIndex *index, const char *path, const FileList *present,
                                      FileList *gone, GyreError *error) {
    Database *database = index->store->database;
    FileList known = {0};
    GyreStatus status = shards_list_within(index->store, path, &known, error);
    if (status != GYRE_OK || known.count == 0) {
        file_list_free(&known);
        return status == GYRE_OK ? places_forget_roots(database, path, error) : status;
    }
    if (strcmp(known.items[0].path, path) == 0 && was_deleted(&known.items[0])) {
        status = file_list_add_path(gone, path, error);
    } else if (!file_list_covers(present, path)) {
        warn_of_missing(index, path, known.count);
    }
    file_list_free(&known);
    return status;
}

/* The walk passes over a link that leads nowhere, as that to a folder on an unplugged drive does. */
static GyreStatus report_broken_links(GyreIndex *index, const Places *places, const FileList *present,
                                      FileList *missing, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < places->symlink_count; i++) {
        const Symlink *link = &places->symlinks[i];
        struct stat facts;
        if (!image_file_has_image_name(link->path) && lstat(link->path, &facts) == 0 &&
            access(link->path, F_OK) != 0 && access(link->target, F_OK) != 0 &&
            !file_list_covers(present, link->target) && !file_list_covers(missing, link->target)) {
            FileList known = {0};
            status = shards_list_within(index->store, link->target, &known, error);
            if (status == GYRE_OK && known.count > 0) {
                warn_of_missing(index, link->target, known.count);
                status = file_list_add_path(missing, link->target, error);
                file_list_sort(missing);
            }
            file_list_free(&known);
        }
    }
    return status;
}

GyreStatus rescan_list_paths(GyreIndex *index, FileList *present, FileList *gone, GyreError *error) {
    Places places;
    FileList missing = {0};
    GyreStatus status = places_load(index->store->database, &(RelocationRoot){0}, &places, error);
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
    status = status == GYRE_OK ? report_broken_links(index, &places, present, &missing, error) : status;
    file_list_free(&missing);
    places_free(&places);
    return status;
}
