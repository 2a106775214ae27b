#include "engine/indexing/plan.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/path.h"
#include "index/keys.h"
#include "index/opaque.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* A drive may get another device number each time that it is mounted. */
enum { MAX_RENUMBERED = 64 };

typedef struct {
    const Survey *survey;
    const Sharding *sharding;
    int64_t present_devices[MAX_RENUMBERED]; /* stored numbers of which some file was found */
    size_t present_count;
    size_t kept; /* missing files that are not forgotten */
    const char *example;
} Comparison;

bool file_is_gone(const char *path) {
    struct stat facts;
    if (is_key_label(path)) {
        return false;
    }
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

static GyreStatus compare_file(Comparison *comparison, const FileRecord *known, FileRecord found, Plan *plan,
                               GyreError *error) {
    if (!device_is_present(comparison, known->stamp.device) && comparison->present_count < MAX_RENUMBERED) {
        comparison->present_devices[comparison->present_count++] = known->stamp.device;
    }
    found.image = known->image;
    if (!file_stamps_agree(&known->stamp, &found.stamp)) {
        return append_copy(&plan->to_read, found, error);
    }
    plan->unchanged++;
    bool same_place = known->stamp.device == found.stamp.device && known->stamp.inode == found.stamp.inode;
    return same_place ? GYRE_OK : append_copy(&plan->to_restamp, found, error);
}

static GyreStatus compare_lists(Comparison *comparison, const FileList *found, const FileList *known,
                                Plan *plan, FileList *missing, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0, k = 0; status == GYRE_OK && (i < found->count || k < known->count);) {
        int order = i == found->count   ? 1
                    : k == known->count ? -1
                                        : strcmp(found->items[i].path, known->items[k].path);
        if (order <= 0 && !sharding_takes_file(comparison->sharding, found->items[i].stamp.size)) {
            status = order == 0 ? append_copy(&plan->to_forget, known->items[k], error) : GYRE_OK;
            plan->resized += order == 0;
        } else if (order < 0) {
            status = append_copy(&plan->to_read, found->items[i], error);
        } else if (order == 0) {
            status = compare_file(comparison, &known->items[k], found->items[i], plan, error);
        } else if (file_list_covers(&comparison->survey->excluded, known->items[k].path)) {
            status = append_copy(&plan->to_forget, known->items[k], error);
        } else if (file_is_gone(known->items[k].path)) {
            status = append_copy(missing, known->items[k], error);
        }
        i += order <= 0;
        k += order >= 0;
    }
    return status;
}

/* Looks at the nearest folder that is still there, and leaves `path` cut to it. An unplugged drive leaves an
 * empty mount point, or a folder on another device than the file was. */
static bool seems_unplugged(const Comparison *comparison, char *path, int64_t device) {
    struct stat facts = {0};
    while (path_to_parent(path) && (stat(path, &facts) != 0 || !S_ISDIR(facts.st_mode))) {
        /* Further up. */
    }
    return ((int64_t)facts.st_dev != device && !device_is_present(comparison, device)) ||
           (survey_was_named(comparison->survey, path) && path_is_empty_folder(path));
}

static GyreStatus sort_out_missing(Comparison *comparison, const FileList *missing, Plan *plan,
                                   GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < missing->count; i++) {
        const FileRecord *file = &missing->items[i];
        char *folder = strdup(file->path);
        if (folder == NULL) {
            status = FAIL_MEMORY(error);
        } else if (seems_unplugged(comparison, folder, file->stamp.device)) {
            comparison->example = comparison->kept++ == 0 ? file->path : comparison->example;
        } else {
            status = append_copy(&plan->to_forget, *file, error);
        }
        free(folder);
    }
    return status;
}

typedef GyreStatus Lister(Database *database, const char *path, FileList *list, GyreError *error);

static GyreStatus list_known(Database *database, const Survey *survey, Lister *list, FileList *known,
                             GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < survey->named.count; i++) {
        status = list(database, survey->named.items[i].path, known, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < survey->targets.count; i++) {
        status = list(database, survey->targets.items[i].path, known, error);
    }
    file_list_sort(known);
    return status;
}

/* They are large, and there may be thousands. One that is named by itself is tried again. */
static void pass_over_undecodable(const Survey *survey, const FileList *opaque, Plan *images) {
    FileList *files = &images->to_read;
    size_t count = files->count;
    files->count = 0;
    for (size_t i = 0; i < count; i++) {
        FileRecord file = files->items[i];
        const FileRecord *known = file_list_find(opaque, file.path);
        if (known != NULL && file_stamps_agree(&known->stamp, &file.stamp) &&
            !survey_was_named(survey, file.path)) {
            images->undecodable++;
            free(file.path);
        } else {
            files->items[files->count++] = file;
        }
    }
}

GyreStatus plan_make(Store *store, const Survey *survey, Plan *images, Plan *opaque, GyreError *error) {
    *images = *opaque = (Plan){0};
    Comparison comparison = {.survey = survey, .sharding = &store->sharding};
    struct {
        Lister *list;
        const FileList *found;
        Plan *plan;
        FileList missing;
    } kinds[] = {{files_within, &survey->files, images, {0}}, {opaque_within, &survey->videos, opaque, {0}}};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < COUNT_OF(kinds); i++) {
        FileList known = {0};
        status = list_known(store->database, survey, kinds[i].list, &known, error);
        status = status == GYRE_OK ? compare_lists(&comparison, kinds[i].found, &known, kinds[i].plan,
                                                   &kinds[i].missing, error)
                                   : status;
        if (kinds[i].plan == opaque) {
            pass_over_undecodable(survey, &known, images);
        }
        file_list_free(&known);
    }
    for (size_t i = 0; status == GYRE_OK && i < COUNT_OF(kinds); i++) {
        status = sort_out_missing(&comparison, &kinds[i].missing, kinds[i].plan, error);
    }
    if (status == GYRE_OK && comparison.kept > 0) {
        observer_warn(
            store->observer,
            "kept %zu missing file%s in the index, such as '%s': the drive may be unplugged; if they "
            "are gone for good, forget them with `gyre remove`",
            comparison.kept, comparison.kept == 1 ? "" : "s", comparison.example);
    }
    file_list_free(&kinds[0].missing);
    file_list_free(&kinds[1].missing);
    return status;
}

void plan_free(Plan *plan) {
    file_list_free(&plan->to_read);
    file_list_free(&plan->to_restamp);
    file_list_free(&plan->to_forget);
}
