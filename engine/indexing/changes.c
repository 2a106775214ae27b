/* The public calls that change an index. */
#include "engine/indexing/changes.h"

#include "base/error.h"
#include "base/path.h"
#include "engine/indexing/entries.h"
#include "engine/indexing/intake.h"
#include "engine/indexing/merge.h"
#include "engine/indexing/rescan.h"
#include "engine/options.h"
#include "engine/team/shards.h"

#include <stdlib.h>

GyreStatus changes_forget_file(Database *database, const char *path, GyreError *error) {
    GyreStatus status = files_remove(database, path, error);
    return status == GYRE_OK ? opaque_remove(database, path, error) : status;
}

static GyreStatus forget_files(GyreIndex *index, const FileList *files, GyreError *error) {
    Database *database = index->store->database;
    Totals before;
    Totals after;
    GyreStatus status = store_totals(database, &before, error);
    for (size_t i = 0; status == GYRE_OK && i < files->count; i++) {
        status = changes_forget_file(database, files->items[i].path, error);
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
    index->changes.unsupported += plan->undecodable;
    GyreStatus status = GYRE_OK;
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

static GyreStatus record_opaque_files(GyreIndex *index, const Plan *plan, GyreError *error) {
    const FileList *lists[] = {&plan->to_read, &plan->to_restamp};
    GyreStatus status = forget_files(index, &plan->to_forget, error);
    for (int list = 0; list < 2; list++) {
        for (size_t i = 0; status == GYRE_OK && i < lists[list]->count; i++) {
            status = opaque_put(index->store->database, &lists[list]->items[i], NULL, error);
        }
    }
    return status;
}

static GyreStatus add_paths(GyreIndex *index, GyreTexts paths, const Addition *addition, GyreError *error) {
    Database *database = index->store->database;
    WalkRules rules;
    Survey survey = {0};
    Plan images = {0};
    Plan opaque = {0};
    GyreStatus status = walk_rules_load(database, &rules, error);
    rules.also = addition->shunned;
    status = status == GYRE_OK ? walk_paths(index->store, paths, &rules, &survey, error) : status;
    index->changes.skipped = survey.skipped;
    index->changes.unsupported = index->changes.videos = survey.videos.count;
    if (addition->is_unremembered) {
        file_list_free(&survey.places.roots);
    }
    status = status == GYRE_OK ? plan_make(index->store, &survey, &images, &opaque, error) : status;
    status = status == GYRE_OK ? places_add(database, &survey.places, error) : status;
    status = status == GYRE_OK ? record_opaque_files(index, &opaque, error) : status;
    status = status == GYRE_OK ? carry_out(index, &survey, &images, error) : status;
    plan_free(&images);
    plan_free(&opaque);
    survey_free(&survey);
    walk_rules_free(&rules);
    return status;
}

static GyreStatus add_remembered(GyreIndex *index, const Addition *addition, GyreError *error) {
    FileList present = {0};
    FileList gone = {0};
    GyreStatus status = rescan_list_paths(index, &present, &gone, error);
    const char **paths = file_list_paths(&present);
    status = status == GYRE_OK && paths == NULL ? FAIL_MEMORY(error) : status;
    status =
        status == GYRE_OK ? add_paths(index, (GyreTexts){paths, present.count}, addition, error) : status;
    status = status == GYRE_OK ? forget_files(index, &gone, error) : status;
    free((void *)paths);
    file_list_free(&present);
    file_list_free(&gone);
    return status;
}

GyreStatus changes_add(GyreIndex *index, const Addition *addition, GyreError *error) {
    GyreStatus status = shards_collect(index, error);
    index->changes = (GyreChanges){0};
    if (status != GYRE_OK) {
        return status;
    }
    return addition->paths.count > 0 ? add_paths(index, addition->paths, addition, error)
                                     : add_remembered(index, addition, error);
}

static GyreStatus remember_rules(GyreIndex *index, const GyreAddOptions *options, GyreError *error) {
    Database *database = index->store->database;
    WalkRules rules;
    GyreStatus status = walk_rules_load(database, &rules, error);
    for (size_t i = 0; status == GYRE_OK && i < options->include.count; i++) {
        const char *pattern = options->include.items[i];
        status = file_list_find(&rules.patterns, pattern) != NULL
                     ? walk_rules_remove_pattern(database, pattern, error)
                     : FAIL(error, GYRE_ERROR_ARGUMENT,
                            "index '%s' does not exclude '%s'; `gyre list --rules` shows what it does",
                            index->store->name, pattern);
    }
    walk_rules_free(&rules);
    for (size_t i = 0; status == GYRE_OK && i < options->exclude.count; i++) {
        status = walk_rules_add_pattern(database, options->exclude.items[i], error);
    }
    return status == GYRE_OK && options->least_bytes > 0
               ? walk_rules_set_least_bytes(database, options->least_bytes, error)
               : status;
}

GyreStatus gyre_index_add_with(GyreIndex *index, const char *const *paths, size_t count,
                               const GyreAddOptions *options, GyreError *error) {
    GyreAddOptions own;
    GyreStatus status = options_read(options, &own, sizeof own, error);
    if (status != GYRE_OK) {
        return status;
    }
    status = index_begin_change(index, error);
    status = status == GYRE_OK ? remember_rules(index, &own, error) : status;
    status = status == GYRE_OK ? changes_add(index, &(Addition){.paths = {paths, count}}, error) : status;
    return index_end_change(index, status, error);
}

GyreStatus gyre_index_add(GyreIndex *index, const char *const *paths, size_t count, GyreError *error) {
    return count > 0 ? gyre_index_add_with(index, paths, count, NULL, error)
                     : index_end_change(index, index_begin_change(index, error), error);
}

static GyreStatus remove_path(GyreIndex *index, const char *given, GyreError *error) {
    FileList files = {0};
    /* An empty name, as from an unset variable, would resolve to the working folder. */
    char *path = path_resolve(given);
    GyreStatus status = path != NULL ? GYRE_OK : FAIL_MEMORY(error);
    if (status == GYRE_OK && given[0] != '\0') {
        status = files_within(index->store->database, path, &files, error);
        status = status == GYRE_OK ? opaque_within(index->store->database, path, &files, error) : status;
        status = status == GYRE_OK ? places_forget_roots(index->store->database, path, error) : status;
    }
    size_t removed_before = index->changes.removed;
    if (status == GYRE_OK && files.count == 0 && is_key_label(given)) {
        status = entries_remove(index, given, false, error);
    }
    if (status == GYRE_OK && files.count == 0 && index->changes.removed == removed_before) {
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
