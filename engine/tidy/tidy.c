/* gyre_tidy, as its stages: mend what a kill has left, rescan, plan, and move batch by batch. */
#include "base/error.h"
#include "base/path.h"
#include "engine/indexing/changes.h"
#include "engine/indexing/plan.h"
#include "engine/options.h"
#include "engine/tidy/apply.h"
#include "engine/tidy/destination.h"
#include "engine/tidy/plan.h"
#include "index/shards.h"

#include <ftw.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    GyreIndex *index;
    GyreTidyOptions options;
    GyreRelocationCallback callback;
    void *user;
    Journal journal;
    FileList paths; /* that are tidied, resolved */
    Batches batches;
} Job;

static GyreStatus resolve_paths(Job *job, GyreError *error) {
    GyreTexts names = job->options.scope.under;
    Places places = {0};
    GyreStatus status = names.count == 0
                            ? places_load(job->index->store->database, &(RelocationRoot){0}, &places, error)
                            : GYRE_OK;
    job->paths = places.roots;
    places.roots = (FileList){0};
    places_free(&places);
    for (size_t i = 0; status == GYRE_OK && i < names.count; i++) {
        status =
            access(names.items[i], F_OK) == 0
                ? file_list_append(&job->paths, (FileRecord){.path = path_resolve(names.items[i])}, error)
                : FAIL(error, GYRE_ERROR_IO,
                       "cannot tidy '%s': no such file or folder; check the path, and that "
                       "its drive is plugged in",
                       names.items[i]);
    }
    return status;
}

static GyreStatus index_has_files(Store *store, const char *path, bool *has_files, GyreError *error) {
    FileList indexed = {0};
    GyreStatus status = shards_list_within(store, path, &indexed, error);
    *has_files = indexed.count > 0;
    file_list_free(&indexed);
    return status;
}

/* Nothing in it will be indexed again, so it must be no part of the library. */
static GyreStatus check_folder(const Job *job, const char *name, GyreError *error) {
    const Journal *journal = &job->journal;
    bool is_library = false;
    GyreStatus status = journal->descriptor < 0
                            ? index_has_files(job->index->store, journal->folder, &is_library, error)
                            : GYRE_OK;
    for (size_t i = 0; i < job->paths.count; i++) {
        is_library |= path_is_within(job->paths.items[i].path, journal->folder);
    }
    return status == GYRE_OK && is_library
               ? FAIL(error, GYRE_ERROR_ARGUMENT,
                      "cannot move files into '%s': it holds part of the library; name a new folder", name)
               : status;
}

static int stop_at_file(const char *path, const struct stat *facts, int kind, struct FTW *place) {
    (void)path;
    (void)facts;
    (void)place;
    return kind == FTW_F;
}

/* People delete the folder in the end, taking all in it for surplus. */
static void warn_of_other_files(const Job *job, const char *name) {
    enum { OPEN_FOLDERS = 16 };
    if (job->journal.descriptor < 0 && nftw(job->journal.folder, stop_at_file, OPEN_FOLDERS, FTW_PHYS) > 0) {
        observer_warn(job->index->store->observer,
                      "'%s' has other files, which are not known to be surplus and will never be indexed; do "
                      "not delete it whole, or name a new folder",
                      name);
    }
}

static GyreStatus forget_moved(GyreIndex *index, const Moves *batch, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < batch->count; i++) {
        const Move *move = &batch->items[i];
        if (file_is_gone(move->from) && !file_is_gone(move->to)) {
            status = changes_forget_file(index, move->from, error);
        }
    }
    return status;
}

/* A batch that was cut short goes back, and is then judged like any other. */
static GyreStatus recover(Job *job, GyreError *error) {
    Journal *journal = &job->journal;
    const Batches *batches = &journal->batches;
    GyreStatus status = GYRE_OK;
    if (job->options.apply && journal->is_unfinished) {
        bool is_back = false;
        status =
            batch_abandon(job->index->store, journal, &batches->items[batches->count - 1], &is_back, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < batches->count; i++) {
        status = forget_moved(job->index, &batches->items[i], error);
    }
    return status;
}

/* Only the paths to tidy are indexed on the way, so an archive may be unknown. */
static GyreStatus check_kept_folders(const Job *job, GyreError *error) {
    Store *store = job->index->store;
    GyreTexts names = job->options.scope.keep;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < names.count; i++) {
        bool has_files = false;
        char *path = path_resolve(names.items[i]);
        status = path != NULL ? index_has_files(store, path, &has_files, error) : FAIL_MEMORY(error);
        if (status == GYRE_OK && !has_files && access(path, F_OK) == 0) {
            observer_warn(store->observer,
                          "index '%s' has no file in '%s', so copies of what is there are not found; add it "
                          "with `gyre index`",
                          store->name, names.items[i]);
        }
        free(path);
    }
    return status;
}

static GyreStatus prepare_index(Job *job, const char *folder, GyreError *error) {
    Addition addition = {.paths = job->options.scope.under, .shunned = job->journal.folder};
    GyreStatus status = index_begin_change(job->index, error);
    status = status == GYRE_OK ? resolve_paths(job, error) : status;
    status = status == GYRE_OK ? check_folder(job, folder, error) : status;
    status = status == GYRE_OK ? recover(job, error) : status;
    status = status == GYRE_OK ? changes_add(job->index, &addition, error) : status;
    status = status == GYRE_OK ? check_kept_folders(job, error) : status;
    return index_end_change(job->index, status, error);
}

static GyreStatus announce(const Job *job, const Moves *batch, GyreError *error) {
    for (size_t i = 0; i < batch->count; i++) {
        const Move *move = &batch->items[i];
        GyreRelocation relocation = {move->from, move->to, move->keeper, move->reason,
                                     (uint64_t)move->facts.st_size};
        if (job->callback != NULL && !job->callback(job->user, &relocation)) {
            return FAIL_CANCELLED(error);
        }
    }
    return GYRE_OK;
}

static GyreStatus show_plan(Job *job, const Destination *destination, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < job->batches.count; i++) {
        status = destination_assign(destination, &job->batches.items[i], error);
        status = status == GYRE_OK ? announce(job, &job->batches.items[i], error) : status;
    }
    return status;
}

static GyreStatus move_batch(Job *job, const Destination *destination, Moves *batch, GyreError *error) {
    Store *store = job->index->store;
    bool has_moved = false;
    GyreStatus status = destination_assign(destination, batch, error);
    status = status == GYRE_OK ? batch_apply(store, &job->journal, batch, &has_moved, error) : status;
    status = status == GYRE_OK && has_moved ? forget_moved(job->index, batch, error) : status;
    return status == GYRE_OK && has_moved ? announce(job, batch, error) : status;
}

static GyreStatus move_batches(Job *job, const Destination *destination, GyreError *error) {
    Store *store = job->index->store;
    GyreStatus status = index_begin_change(job->index, error);
    bool has_begun = status == GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < job->batches.count; i++) {
        status = move_batch(job, destination, &job->batches.items[i], error);
        status = status == GYRE_OK ? store_step(store, "moving", i + 1, job->batches.count, error) : status;
    }
    /* What has moved has moved. If this fails too, the journal tells the next run. */
    if (has_begun && status != GYRE_OK) {
        store_commit(store, NULL);
    }
    return index_end_change(job->index, status, error);
}

GyreStatus gyre_tidy(GyreIndex *index, const char *folder, const GyreTidyOptions *options,
                     GyreRelocationCallback callback, void *user, GyreError *error) {
    Job job = {.index = index, .callback = callback, .user = user, .journal.descriptor = -1};
    GyreStatus status = options_read(options, &job.options, sizeof job.options, error);
    status = status == GYRE_OK ? journal_open(folder, &job.journal, error) : status;
    status = status == GYRE_OK ? prepare_index(&job, folder, error) : status;
    status = status == GYRE_OK ? tidy_plan(index, &job.options, &job.batches, error) : status;
    if (status == GYRE_OK && job.batches.count > 0) {
        warn_of_other_files(&job, folder);
        Destination destination = destination_new(job.journal.folder, &job.paths, &job.batches);
        status = job.options.apply ? move_batches(&job, &destination, error)
                                   : show_plan(&job, &destination, error);
    }
    batches_free(&job.batches);
    file_list_free(&job.paths);
    journal_close(&job.journal);
    return status;
}
