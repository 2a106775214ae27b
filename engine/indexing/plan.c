#include "engine/indexing/plan.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/path.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* A drive may get another device number each time that it is mounted. */
enum { MAX_RENUMBERED = 64 };

typedef struct {
    const Survey *survey;
    Plan *plan;
    int64_t present_devices[MAX_RENUMBERED]; /* stored numbers of which some file was found */
    size_t present_count;
    FileList missing;
} Comparison;

bool file_is_gone(const char *path) {
    struct stat facts;
    return lstat(path, &facts) == 0 ? !S_ISREG(facts.st_mode) : errno == ENOENT || errno == ENOTDIR;
}

static GyreStatus append_copy(FileList *list, FileRecord record, GyreError *error) {
    record.path = strdup(record.path);
    return file_list_append(list, record, error);
}

static bool device_is_present(const Comparison *comparison, int64_t device) {
    for (size_t i = 0; i < comparison->present_count; i++) {
        if (comparison->present_devices[i] == device) {
            return true;
        }
    }
    return false;
}

static GyreStatus compare_file(Comparison *comparison, const FileRecord *known, FileRecord found,
                               GyreError *error) {
    if (!device_is_present(comparison, known->stamp.device) && comparison->present_count < MAX_RENUMBERED) {
        comparison->present_devices[comparison->present_count++] = known->stamp.device;
    }
    found.image = known->image;
    if (!file_stamps_agree(&known->stamp, &found.stamp)) {
        return append_copy(&comparison->plan->to_read, found, error);
    }
    comparison->plan->unchanged++;
    bool same_place = known->stamp.device == found.stamp.device && known->stamp.inode == found.stamp.inode;
    return same_place ? GYRE_OK : append_copy(&comparison->plan->to_restamp, found, error);
}

static GyreStatus compare_lists(Comparison *comparison, const FileList *known, GyreError *error) {
    const FileList *found = &comparison->survey->files;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0, k = 0; status == GYRE_OK && (i < found->count || k < known->count);) {
        int order = i == found->count   ? 1
                    : k == known->count ? -1
                                        : strcmp(found->items[i].path, known->items[k].path);
        if (order < 0) {
            status = append_copy(&comparison->plan->to_read, found->items[i], error);
        } else if (order == 0) {
            status = compare_file(comparison, &known->items[k], found->items[i], error);
        } else if (file_is_gone(known->items[k].path)) {
            status = append_copy(&comparison->missing, known->items[k], error);
        }
        i += order <= 0;
        k += order >= 0;
    }
    return status;
}

static bool folder_is_empty(const char *path) {
    DIR *stream = opendir(path);
    int entries = 0;
    while (stream != NULL && entries <= 2 && readdir(stream) != NULL) {
        entries++;
    }
    if (stream != NULL) {
        closedir(stream);
    }
    return entries <= 2;
}

/* Looks at the nearest folder that is still there, and leaves `path` cut to it. An unplugged drive leaves an
 * empty mount point, or a folder on another device than the file was. */
static bool seems_unplugged(const Comparison *comparison, char *path, int64_t device) {
    struct stat facts = {0};
    while (path_to_parent(path) && (stat(path, &facts) != 0 || !S_ISDIR(facts.st_mode))) {
        /* Further up. */
    }
    return ((int64_t)facts.st_dev != device && !device_is_present(comparison, device)) ||
           (survey_was_named(comparison->survey, path) && folder_is_empty(path));
}

static GyreStatus sort_out_missing(const Store *store, Comparison *comparison, GyreError *error) {
    const char *example = NULL;
    size_t kept = 0;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < comparison->missing.count; i++) {
        FileRecord *file = &comparison->missing.items[i];
        char *folder = strdup(file->path);
        if (folder == NULL) {
            status = FAIL_MEMORY(error);
        } else if (seems_unplugged(comparison, folder, file->stamp.device)) {
            example = kept++ == 0 ? file->path : example;
        } else {
            status = append_copy(&comparison->plan->to_forget, *file, error);
        }
        free(folder);
    }
    if (status == GYRE_OK && kept > 0) {
        observer_warn(
            store->observer,
            "kept %zu missing file%s in the index, such as '%s': the drive may be unplugged; if they "
            "are gone for good, forget them with `gyre remove`",
            kept, kept == 1 ? "" : "s", example);
    }
    return status;
}

GyreStatus plan_make(Store *store, const Survey *survey, Plan *plan, GyreError *error) {
    *plan = (Plan){0};
    FileList known = {0};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < survey->named.count; i++) {
        status = files_within(store->database, survey->named.items[i].path, &known, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < survey->targets.count; i++) {
        status = files_within(store->database, survey->targets.items[i].path, &known, error);
    }
    file_list_sort(&known);

    Comparison comparison = {.survey = survey, .plan = plan};
    if (status == GYRE_OK) {
        status = compare_lists(&comparison, &known, error);
    }
    if (status == GYRE_OK) {
        status = sort_out_missing(store, &comparison, error);
    }
    file_list_free(&comparison.missing);
    file_list_free(&known);
    return status;
}

void plan_free(Plan *plan) {
    file_list_free(&plan->to_read);
    file_list_free(&plan->to_restamp);
    file_list_free(&plan->to_forget);
}
