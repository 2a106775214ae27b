/* gyre_index_check, gyre_index_backup and gyre_index_rebuild. */
#include "base/error.h"
#include "engine/indexing/merge.h"
#include "index/audit.h"
#include "index/backup.h"
#include "index/draft.h"

#include <stdio.h>
#include <stdlib.h>

GyreStatus gyre_index_check(GyreIndex *index, GyreError *error) {
    GyreStatus status = index_reopen_if_outdated(index, error);
    return status == GYRE_OK ? audit_index(index->store, error) : status;
}

GyreStatus gyre_index_backup(GyreIndex *index, const char *path, GyreError *error) {
    return backup_write(index->store, path, error);
}

static GyreStatus fill_draft(GyreIndex *index, const char *path, GyreError *error) {
    GyreIndex *draft;
    GyreStatus status = gyre_index_open(index->engine, path, GYRE_OPEN_CREATE, &draft, error);
    if (status != GYRE_OK) {
        return status;
    }
    status = index_begin_change(draft, error);
    status = index_end_change(
        draft, status == GYRE_OK ? merge_index(draft, index->store->name, MERGE_SALVAGE, error) : status,
        error);
    if (status == GYRE_OK) {
        status = store_replace_with(index->store, draft->store, error);
    }
    index->changes = (GyreChanges){.unchanged = draft->changes.added + draft->changes.unchanged,
                                   .removed = draft->changes.removed};
    gyre_index_close(draft);
    return status;
}

/* Into a fresh file, which then replaces the index in one transaction: SQLite cannot even delete from damaged
 * pages. */
GyreStatus gyre_index_rebuild(GyreIndex *index, GyreError *error) {
    char *path = NULL;
    if (asprintf(&path, "%s-rebuild", index->store->path) < 0) {
        return FAIL_MEMORY(error);
    }
    index_drop_catalog(index);
    GyreStatus status = store_lock(index->store, error);
    if (status == GYRE_OK) {
        draft_take_up(index->store, path);
        status = fill_draft(index, path, error);
        if (status == GYRE_ERROR_CANCELLED) {
            draft_keep(index->store, path);
        } else {
            store_delete_files(path);
        }
    }
    writer_lock_release(&index->store->lock);
    free(path);
    return status;
}
