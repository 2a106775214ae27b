/* gyre_tidy_undo. It writes nothing to the journal, so it works on a full disk, and can be run again and
 * again. */
#include "base/error.h"
#include "engine/indexing/changes.h"
#include "engine/indexing/plan.h"
#include "engine/tidy/journal.h"
#include "engine/tidy/restore.h"

#include <stdlib.h>
#include <unistd.h>

/* The latest first, because a name may have been used twice. */
static GyreStatus restore_all(Restoration *restoration, const Batches *batches, bool *is_complete,
                              GyreError *error) {
    GyreStatus status = GYRE_OK;
    *is_complete = true;
    for (size_t done = 0; status == GYRE_OK && done < batches->count; done++) {
        bool is_back = false;
        status = batch_restore(restoration, &batches->items[batches->count - 1 - done], &is_back, error);
        *is_complete &= is_back;
        status = status == GYRE_OK && restoration->is_stopped ? FAIL_CANCELLED(error) : status;
        status = status == GYRE_OK
                     ? observer_progress(restoration->observer, "restoring", done + 1, batches->count, error)
                     : status;
    }
    return status;
}

/* Also those that an earlier try has brought back. */
static GyreStatus list_returned(const Batches *batches, FileList *files, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t batch = 0; batch < batches->count; batch++) {
        for (size_t i = 0; status == GYRE_OK && i < batches->items[batch].count; i++) {
            const Move *move = &batches->items[batch].items[i];
            if (!move->is_sidecar && !file_is_gone(move->from) && file_is_gone(move->to)) {
                status = file_list_add_path(files, move->from, error);
            }
        }
    }
    return status;
}

static GyreStatus index_again(GyreEngine *engine, const char *index_path, const FileList *files,
                              GyreError *error) {
    if (access(index_path, F_OK) != 0) {
        observer_warn(&engine->observer,
                      "the files are back, but index '%s' is gone; add them to yours with `gyre index`",
                      index_path);
        return GYRE_OK;
    }
    GyreIndex *index = NULL;
    const char **paths = file_list_paths(files);
    GyreStatus status = paths != NULL ? gyre_index_open(engine, index_path, GYRE_OPEN_WRITE, &index, error)
                                      : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        Addition addition = {.paths = {paths, files->count}, .is_unremembered = true};
        status = index_begin_change(index, error);
        status =
            index_end_change(index, status == GYRE_OK ? changes_add(index, &addition, error) : status, error);
    }
    gyre_index_close(index);
    free((void *)paths);
    return status;
}

GyreStatus gyre_tidy_undo(GyreEngine *engine, const char *folder, const char *index_path,
                          GyreRelocationCallback callback, void *user, GyreError *error) {
    Journal journal;
    GyreStatus status = journal_open(folder, &journal, error);
    if (status == GYRE_OK && journal.descriptor < 0) {
        status = FAIL(error, GYRE_ERROR_IO,
                      "'%s' has no journal, so there is nothing to undo; name the folder that `gyre tidy "
                      "--to` was given",
                      folder);
    }
    Restoration restoration = {
        .observer = &engine->observer, .folder = journal.folder, .callback = callback, .user = user};
    FileList returned = {0};
    bool is_complete = false;
    status = status == GYRE_OK ? restore_all(&restoration, &journal.batches, &is_complete, error) : status;
    status = status == GYRE_OK ? list_returned(&journal.batches, &returned, error) : status;
    if (status == GYRE_OK && returned.count > 0) {
        status = index_again(engine, index_path != NULL ? index_path : journal.index_path, &returned, error);
    }
    if (status == GYRE_OK && restoration.missing > 0) {
        observer_warn(&engine->observer, "%zu of the files that were moved to '%s' %s no longer there",
                      restoration.missing, folder, restoration.missing == 1 ? "is" : "are");
    }
    if (status == GYRE_OK && is_complete && restoration.missing == 0) {
        unlink(journal.path);
    }
    file_list_free(&returned);
    journal_close(&journal);
    return status;
}
