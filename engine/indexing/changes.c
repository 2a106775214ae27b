/* The public calls that change an index. */
#include "base/error.h"
#include "base/path.h"
#include "engine/indexing/intake.h"
#include "engine/indexing/merge.h"
#include "engine/team/shards.h"

#include <stdlib.h>

static GyreStatus forget_files(GyreIndex *index, const FileList *files, GyreError *error) {
    Database *database = index->store->database;
    Totals before;
    Totals after;
    GyreStatus status = store_totals(database, &before, error);
    for (size_t i = 0; status == GYRE_OK && i < files->count; i++) {
        status = files_remove(database, files->items[i].path, error);
        status =
            status == GYRE_OK ? store_step(index->store, "forgetting", i + 1, files->count, error) : status;
    }
    /* Some may have gone already, as files that moved. */
    if (status == GYRE_OK) {
        status = store_totals(database, &after, error);
        index->changes.removed += (size_t)(before.files - after.files);
    }
    return status;
}

static GyreStatus carry_out(GyreIndex *index, const Survey *survey, Plan *plan, GyreError *error) {
    index->changes.unchanged = plan->unchanged;
    GyreStatus status = places_add(index->store->database, &survey->places, error);
    for (size_t i = 0; status == GYRE_OK && i < plan->to_restamp.count; i++) {
        status = files_put(index->store->database, &plan->to_restamp.items[i], error);
    }
    if (status == GYRE_OK && index->engine->team != NULL) {
        status = shards_take_in(index, survey, plan, error);
    }
    if (status == GYRE_OK) {
        status = intake_files(index, survey, &plan->to_read, error);
    }
    return status == GYRE_OK ? forget_files(index, &plan->to_forget, error) : status;
}

GyreStatus gyre_index_add(GyreIndex *index, const char *const *paths, size_t count, GyreError *error) {
    Survey survey = {0};
    Plan plan = {0};
    GyreStatus status = index_begin_change(index, error);
    if (status == GYRE_OK) {
        status = shards_collect(index, error);
        index->changes = (GyreChanges){0};
    }
    if (status == GYRE_OK) {
        status = walk_paths(index->store, paths, count, &survey, error);
        index->changes.skipped = survey.skipped;
        index->changes.unsupported = survey.unsupported;
    }
    if (status == GYRE_OK) {
        status = plan_make(index->store, &survey, &plan, error);
    }
    if (status == GYRE_OK) {
        status = carry_out(index, &survey, &plan, error);
    }
    plan_free(&plan);
    survey_free(&survey);
    return index_end_change(index, status, error);
}

static GyreStatus remove_path(GyreIndex *index, const char *given, GyreError *error) {
    FileList files = {0};
    /* An empty name, as from an unset variable, would resolve to the working folder. */
    char *path = path_resolve(given);
    GyreStatus status = path != NULL ? GYRE_OK : FAIL_MEMORY(error);
    if (status == GYRE_OK && given[0] != '\0') {
        status = files_within(index->store->database, path, &files, error);
        status = status == GYRE_OK ? places_forget_roots(index->store->database, path, error) : status;
    }
    if (status == GYRE_OK && files.count == 0) {
        observer_warn(&index->engine->observer, "skipped '%s': index '%s' has no such file or folder", given,
                      index->store->name);
        index->changes.skipped++;
    }
    if (status == GYRE_OK) {
        status = forget_files(index, &files, error);
    }
    file_list_free(&files);
    free(path);
    return status;
}

GyreStatus gyre_index_remove(GyreIndex *index, const char *const *paths, size_t count, GyreError *error) {
    GyreStatus status = index_begin_change(index, error);
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        status = remove_path(index, paths[i], error);
    }
    return index_end_change(index, status, error);
}

GyreStatus gyre_index_merge(GyreIndex *index, const char *const *paths, size_t count, GyreError *error) {
    GyreStatus status = index_begin_change(index, error);
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        status = merge_index(index, paths[i], MERGE_WHOLE, error);
    }
    return index_end_change(index, status, error);
}

const GyreChanges *gyre_index_changes(const GyreIndex *index) {
    return &index->changes;
}
