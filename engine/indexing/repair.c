/* gyre_index_check, gyre_index_backup and gyre_index_rebuild. */
#include "base/error.h"
#include "engine/indexing/changes.h"
#include "engine/indexing/merge.h"
#include "engine/indexing/shard_updates.h"
#include "index/audit.h"
#include "index/backup.h"
#include "index/draft.h"

#include <stdio.h>
#include <stdlib.h>

GyreStatus gyre_index_check(GyreIndex *index, GyreError *error) {
    StoreSet stores = {0};
    GyreStatus status = index_reopen_if_outdated(index, error);
    status = status == GYRE_OK ? store_set_open(index->store, &stores, error) : status;
    for (size_t i = 0; status == GYRE_OK && i < stores.count; i++) {
        status = audit_index(stores.items[i], error);
    }
    store_set_close(&stores);
    return status;
}

GyreStatus gyre_index_backup(GyreIndex *index, const char *path, GyreError *error) {
    return backup_write(index->store, path, error);
}

static GyreStatus open_draft(const GyreIndex *index, const char *path, GyreIndex **draft, GyreError *error) {
    GyreEngine *engine = index->engine;
    Store *store;
    GyreStatus status =
        index->store->is_exclusive
            ? store_open_exclusive(path, engine->level, engine->threads, &engine->observer, &store, error)
            : store_open(path, DATABASE_CREATE, engine->level, engine->threads, &engine->observer, &store,
                         error);
    return status == GYRE_OK ? index_of_store(engine, store, draft, error) : status;
}

static GyreStatus fill_draft(GyreIndex *index, const char *path, GyreError *error) {
    GyreIndex *draft;
    GyreStatus status = open_draft(index, path, &draft, error);
    if (status != GYRE_OK) {
        return status;
    }
    status = store_take_page_size(draft->store, index->store, error);
    status =
        status == GYRE_OK ? sharding_save(draft->store->database, &index->store->sharding, error) : status;
    status = status == GYRE_OK ? index_begin_change(draft, error) : status;
    status = index_end_change(draft, status == GYRE_OK ? merge_salvage(draft, index->store, error) : status,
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
static GyreStatus rebuild_file(GyreIndex *index, GyreError *error) {
    char *path = NULL;
    if (asprintf(&path, "%s-rebuild", index->store->path) < 0) {
        return FAIL_MEMORY(error);
    }
    draft_take_up(index->store, path);
    GyreStatus status = fill_draft(index, path, error);
    if (status == GYRE_ERROR_CANCELLED) {
        draft_keep(index->store, path);
    } else {
        store_delete_files(path);
    }
    free(path);
    return status;
}

static GyreStatus rebuild_shards(GyreIndex *index, GyreError *error) {
    GyreStatus status = shards_replace_missing(index->store, error);
    for (int number = 1; status == GYRE_OK && number <= index->store->sharding.count; number++) {
        GyreIndex *shard;
        ShardAddress address = shard_address(index->store, number);
        status = shard_open_as_index(index->engine, &address, &shard, error);
        if (status == GYRE_OK) {
            status = rebuild_file(shard, error);
            changes_add_up(&index->changes, &shard->changes);
        }
        gyre_index_close(shard);
    }
    return status;
}

/* A manifest comes first: that drops its findings, which go by the shards' old numbers. */
GyreStatus gyre_index_rebuild(GyreIndex *index, GyreError *error) {
    index_drop_catalog(index);
    GyreStatus status = store_lock(index->store, error);
    status = status == GYRE_OK ? rebuild_file(index, error) : status;
    status = status == GYRE_OK && index->store->sharding.count > 0 ? rebuild_shards(index, error) : status;
    writer_lock_release(&index->store->lock);
    return status;
}
