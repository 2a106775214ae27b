#include "engine/indexing/walk.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_DEPTH = 256 };

typedef struct {
    const Store *store;
    const WalkRules *rules;
    Survey *survey;
    void *entered; /* a tree of the folders' stamps */
} Walk;

static GyreStatus visit(Walk *walk, char *path, const struct stat *facts, int depth, GyreError *error);

static GyreStatus skip(Walk *walk, const char *path, const char *cause, const char *remedy) {
    observer_warn(walk->store->observer, "skipped '%s': %s; %s", path, cause, remedy);
    walk->survey->skipped++;
    return GYRE_OK;
}

static GyreStatus skip_for_errno(Walk *walk, const char *path, GyreError *error) {
    return errno == ENOMEM ? FAIL_MEMORY(error)
                           : skip(walk, path, strerror(errno), "check the path and its permissions");
}

static bool has_journal(const char *folder) {
    char path[PATH_MAX + sizeof JOURNAL_NAME];
    snprintf(path, sizeof path, "%s/" JOURNAL_NAME, folder);
    return access(path, F_OK) == 0;
}

static bool lies_under_journal(const char *path) {
    char above[PATH_MAX];
    snprintf(above, sizeof above, "%s", path);
    bool is_found = has_journal(above);
    while (!is_found && path_to_parent(above)) {
        is_found = has_journal(above);
    }
    return is_found;
}

static GyreStatus follow_link(Walk *walk, const char *link, int depth, GyreError *error) {
    struct stat facts;
    char *target = realpath(link, NULL);
    GyreStatus status = GYRE_OK;
    if (target == NULL || stat(target, &facts) != 0) {
        if (errno == ENOMEM || image_file_has_image_name(link)) {
            status = skip_for_errno(walk, link, error);
        }
    } else if (!path_is_within(link, target) && !lies_under_journal(target)) {
        /* A link to a folder above it is a loop, and would bring in all that lies around. */
        status = file_list_append(&walk->survey->targets, (FileRecord){.path = strdup(target)}, error);
        status = status == GYRE_OK ? places_add_symlink(&walk->survey->places, link, target, error) : status;
        if (status == GYRE_OK) {
            return visit(walk, target, &facts, depth, error);
        }
    }
    free(target);
    return status;
}

static int compare_folders(const void *first, const void *second) {
    const FileStamp *a = first;
    const FileStamp *b = second;
    return a->device != b->device ? ORDER(a->device, b->device) : ORDER(a->inode, b->inode);
}

static GyreStatus mark_entered(Walk *walk, const struct stat *facts, bool *is_new, GyreError *error) {
    FileStamp stamp = file_stamp(facts);
    FileStamp *key = array_copy(&stamp, 1, sizeof stamp);
    FileStamp **found = key != NULL ? tsearch(key, &walk->entered, compare_folders) : NULL;
    *is_new = found != NULL && *found == key;
    if (!*is_new) {
        free(key);
    }
    return found != NULL ? GYRE_OK : FAIL_MEMORY(error);
}

static bool is_hidden(const char *name) {
    /* Synology drives keep their own thumbnails in the second. */
    return name[0] == '.' || strcmp(name, "@eaDir") == 0;
}

static GyreStatus visit_entry(Walk *walk, DIR *stream, const char *folder, const char *name, int depth,
                              GyreError *error) {
    char *path = path_join(folder, name);
    if (path == NULL) {
        return FAIL_MEMORY(error);
    }
    struct stat facts;
    if (fstatat(dirfd(stream), name, &facts, AT_SYMLINK_NOFOLLOW) == 0) {
        return visit(walk, path, &facts, depth, error);
    }
    GyreStatus status = store_owns_path(walk->store, path) ? GYRE_OK : skip_for_errno(walk, path, error);
    free(path);
    return status;
}

static GyreStatus read_folder(Walk *walk, const char *folder, int depth, GyreError *error) {
    if (depth > MAX_DEPTH) {
        return skip(walk, folder, "it lies more than 256 folders deep", "name it by itself");
    }
    DIR *stream = opendir(folder);
    if (stream == NULL) {
        return skip_for_errno(walk, folder, error);
    }
    GyreStatus status =
        observer_progress(walk->store->observer, "scanning", walk->survey->files.count, 0, error);
    while (status == GYRE_OK) {
        errno = 0;
        const struct dirent *entry = readdir(stream);
        if (entry == NULL) {
            status = errno != 0 ? skip_for_errno(walk, folder, error) : GYRE_OK;
            break;
        }
        if (!is_hidden(entry->d_name)) {
            status = visit_entry(walk, stream, folder, entry->d_name, depth + 1, error);
        }
    }
    closedir(stream);
    return status;
}

static bool is_part_of_index(const Walk *walk, const char *path, const struct stat *facts) {
    /* Asking the disk is slow, and only a hard link needs it. */
    return store_owns_path(walk->store, path) || (facts->st_nlink > 1 && store_owns_file(walk->store, path));
}

/* What the user names is never excluded. */
static bool is_excluded(const Walk *walk, const char *path, const struct stat *facts, int depth) {
    const WalkRules *rules = walk->rules;
    bool is_folder = S_ISDIR(facts->st_mode);
    if (depth == 0) {
        return false;
    }
    return (is_folder && has_journal(path)) ||
           (rules != NULL && (walk_rules_exclude(rules, path, is_folder) ||
                              (S_ISREG(facts->st_mode) && (uint64_t)facts->st_size < rules->least_bytes)));
}

/* Takes over the path. */
static GyreStatus visit(Walk *walk, char *path, const struct stat *facts, int depth, GyreError *error) {
    GyreStatus status = GYRE_OK;
    if (is_excluded(walk, path, facts, depth)) {
        return file_list_append(&walk->survey->excluded, (FileRecord){.path = path}, error);
    }
    if (S_ISLNK(facts->st_mode)) {
        status = follow_link(walk, path, depth, error);
    } else if (S_ISDIR(facts->st_mode)) {
        bool is_new = false;
        status = mark_entered(walk, facts, &is_new, error);
        status = is_new ? read_folder(walk, path, depth, error) : status;
    } else if (!S_ISREG(facts->st_mode)) {
        if (depth == 0 || image_file_has_image_name(path)) {
            skip(walk, path, "it is a pipe or a device", "only ordinary files are read");
        }
    } else if (facts->st_size > 0 && file_is_video(path)) {
        return file_list_append(&walk->survey->videos, (FileRecord){path, 0, file_stamp(facts)}, error);
    } else if (!is_part_of_index(walk, path, facts)) {
        return file_list_append(&walk->survey->files, (FileRecord){path, 0, file_stamp(facts)}, error);
    }
    free(path);
    return status;
}

/* A link to a folder is the user's name for that folder. Links to files come from a pattern over an album. */
static GyreStatus remember_named(Places *places, const char *given, const char *path,
                                 const struct stat *facts, GyreError *error) {
    struct stat own;
    if (S_ISDIR(facts->st_mode) || lstat(given, &own) != 0 || !S_ISLNK(own.st_mode)) {
        return file_list_append(&places->roots, (FileRecord){.path = strdup(path)}, error);
    }
    char *here = given[0] != '/' ? path_resolve(".") : NULL;
    char *link = here != NULL ? path_join(here, given) : given[0] == '/' ? strdup(given) : NULL;
    GyreStatus status = link != NULL ? places_add_symlink(places, link, path, error) : FAIL_MEMORY(error);
    free(here);
    free(link);
    return status;
}

static GyreStatus visit_named(Walk *walk, const char *given, bool is_alone, GyreError *error) {
    struct stat facts;
    char *path = realpath(given, NULL);
    if (path == NULL || stat(path, &facts) != 0) {
        GyreStatus status = is_alone && errno != ENOMEM
                                ? FAIL(error, GYRE_ERROR_IO,
                                       "cannot read '%s': %s; check the path, and that its "
                                       "drive is plugged in",
                                       given, strerror(errno))
                                : skip_for_errno(walk, given, error);
        free(path);
        return status;
    }
    if (walk->rules != NULL && lies_under_journal(path)) {
        free(path);
        return skip(
            walk, given, "`gyre tidy` has moved surplus files there",
            "look them up with `gyre duplicates --against`, or bring them back with `gyre tidy --undo`");
    }
    GyreStatus status = file_list_append(&walk->survey->named, (FileRecord){.path = strdup(path)}, error);
    status = status == GYRE_OK ? remember_named(&walk->survey->places, given, path, &facts, error) : status;
    if (status != GYRE_OK) {
        free(path);
        return status;
    }
    return visit(walk, path, &facts, 0, error);
}

GyreStatus walk_paths(const Store *store, GyreTexts paths, const WalkRules *rules, Survey *survey,
                      GyreError *error) {
    *survey = (Survey){0};
    Walk walk = {store, rules, survey, NULL};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < paths.count; i++) {
        status = visit_named(&walk, paths.items[i], i + 1 == paths.count && survey->named.count == 0, error);
    }
    tdestroy(walk.entered, free);
    file_list_sort(&survey->files);
    file_list_sort(&survey->videos);
    file_list_sort(&survey->excluded);
    file_list_sort(&survey->named);
    file_list_sort(&survey->targets);
    places_sort(&survey->places);
    return status;
}

void survey_free(Survey *survey) {
    file_list_free(&survey->files);
    file_list_free(&survey->videos);
    file_list_free(&survey->excluded);
    file_list_free(&survey->named);
    file_list_free(&survey->targets);
    places_free(&survey->places);
}

bool survey_was_named(const Survey *survey, const char *path) {
    return file_list_find(&survey->named, path) != NULL;
}

bool survey_expects_image(const Survey *survey, const char *path) {
    return image_file_has_image_name(path) || survey_was_named(survey, path);
}
