/* The public calls that change an index. */
#include "engine/indexing/changes.h"

#include "base/error.h"
#include "base/path.h"
#include "engine/indexing/entries.h"
#include "engine/indexing/intake.h"
#include "engine/indexing/merge.h"
#include "engine/indexing/portions.h"
#include "engine/indexing/rescan.h"
#include "engine/indexing/shard_updates.h"
#include "engine/options.h"

#include <stdlib.h>

void changes_add_up(GyreChanges *sum, const GyreChanges *part) {
    sum->added += part->added;
    sum->updated += part->updated;
    sum->moved += part->moved;
    sum->unchanged += part->unchanged;
    sum->removed += part->removed;
    sum->skipped += part->skipped;
    sum->damaged += part->damaged;
    sum->unsupported += part->unsupported;
    sum->videos += part->videos;
}

GyreStatus changes_forget_file(GyreIndex *index, const char *path, GyreError *error) {
    if (sharding_is_manifest(&index->store->sharding)) {
        return file_list_add_path(&index->to_forget, path, error);
    }
    Database *database = index->store->database;
    GyreStatus status = files_remove(database, path, error);
    return status == GYRE_OK ? opaque_remove(database, path, error) : status;
}

GyreStatus changes_forget_files(GyreIndex *index, const FileList *files, GyreError *error) {
    Database *database = index->store->database;
    Totals before;
    Totals after;
    GyreStatus status = store_totals(database, &before, error);
    for (size_t i = 0; status == GYRE_OK && i < files->count; i++) {
        status = changes_forget_file(index, files->items[i].path, error);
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
    if (status == GYRE_OK && index->engine->communicator != NULL && index->store->sharding.count == 0) {
        status = portions_take_in(index, survey, plan, error);
    }
    if (status == GYRE_OK) {
        status = intake_files(index, survey, &plan->to_read, error);
    }
    return status == GYRE_OK ? changes_forget_files(index, &plan->to_forget, error) : status;
}

static GyreStatus record_opaque_files(GyreIndex *index, const Plan *plan, GyreError *error) {
    const FileList *lists[] = {&plan->to_read, &plan->to_restamp};
    GyreStatus status = changes_forget_files(index, &plan->to_forget, error);
    for (int list = 0; list < 2; list++) {
        for (size_t i = 0; status == GYRE_OK && i < lists[list]->count; i++) {
            status = opaque_put(index->store->database, &lists[list]->items[i], NULL, error);
        }
    }
    return status;
}

GyreStatus changes_take_in(GyreIndex *index, const Survey *survey, size_t *resized, GyreError *error) {
    Plan images;
    Plan opaque;
    GyreStatus status = plan_make(index->store, survey, &images, &opaque, error);
    *resized = images.resized;
    status = status == GYRE_OK ? record_opaque_files(index, &opaque, error) : status;
    status = status == GYRE_OK ? carry_out(index, survey, &images, error) : status;
    plan_free(&images);
    plan_free(&opaque);
    return status;
}

static GyreStatus add_paths(GyreIndex *index, GyreTexts paths, const Addition *addition, GyreError *error) {
    Database *database = index->store->database;
    WalkRules rules;
    Survey survey = {0};

    GyreStatus status = walk_rules_load(database, &rules, error);
    rules.also = addition->shunned;
    status = status == GYRE_OK ? walk_paths(index->store, paths, &rules, &survey, error) : status;
    index->changes.skipped = survey.skipped;
    index->changes.unsupported = index->changes.videos = survey.videos.count;
    if (addition->is_unremembered) {
        file_list_free(&survey.places.roots);
    }

    status = status == GYRE_OK ? places_add(database, &survey.places, error) : status;
    if (status == GYRE_OK) {
        status = sharding_is_manifest(&index->store->sharding)
                     ? shard_updates_run(index, &survey, error)
                     : changes_take_in(index, &survey, &(size_t){0}, error);
    }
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
    status = status == GYRE_OK ? changes_forget_files(index, &gone, error) : status;
    free((void *)paths);
    file_list_free(&present);
    file_list_free(&gone);
    return status;
}

GyreStatus changes_add(GyreIndex *index, const Addition *addition, GyreError *error) {
    GyreStatus status = portions_collect(index, error);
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

static GyreStatus remove_path(GyreIndex *index, const StoreSet *stores, const char *given, GyreError *error) {
    FileList files = {0};
    /* An empty name, as from an unset variable, would resolve to the working folder. */
    char *path = path_resolve(given);
    GyreStatus status = path != NULL ? GYRE_OK : FAIL_MEMORY(error);
    if (status == GYRE_OK && given[0] != '\0') {
        status = store_set_list_within(stores, path, &files, error);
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
        status = changes_forget_files(index, &files, error);
    }
    file_list_free(&files);
    free(path);
    return status;
}

GyreStatus gyre_index_remove(GyreIndex *index, const char *const *paths, size_t count, GyreError *error) {
    StoreSet stores = {0};
    GyreStatus status = index_begin_change(index, error);
    status = status == GYRE_OK ? store_set_open(index->store, &stores, error) : status;
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        status = remove_path(index, &stores, paths[i], error);
    }
    store_set_close(&stores);
    return index_end_change(index, status, error);
}

static GyreStatus merge_all(GyreIndex *index, GyreTexts paths, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < paths.count; i++) {
        status = merge_index(index, paths.items[i], MERGE_WHOLE, error);
    }
    return status;
}

static GyreStatus merge_into_shard(GyreIndex *index, int number, GyreTexts paths, GyreError *error) {
    GyreIndex *shard;
    ShardAddress address = shard_address(index->store, number);
    GyreStatus status = store_commit(index->store, error);
    status = status == GYRE_OK ? shard_open_as_index(index->engine, &address, &shard, error) : status;
    if (status == GYRE_OK) {
        status = index_begin_change(shard, error);
        status = index_end_change(shard, status == GYRE_OK ? merge_all(shard, paths, error) : status, error);
        changes_add_up(&index->changes, &shard->changes);
        gyre_index_close(shard);
    }
    return status;
}

GyreStatus gyre_index_merge(GyreIndex *index, const char *const *paths, size_t count, GyreError *error) {
    GyreStatus status = index_begin_change(index, error);
    status = status == GYRE_OK ? merge_all(index, (GyreTexts){paths, count}, error) : status;
    for (int number = 1; status == GYRE_OK && number <= index->store->sharding.count; number++) {
        status = merge_into_shard(index, number, (GyreTexts){paths, count}, error);
    }
    return index_end_change(index, status, error);
}

const GyreChanges *gyre_index_changes(const GyreIndex *index) {
    return &index->changes;
}
