#include "engine/indexing/shard_updates.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/indexing/changes.h"
#include "engine/indexing/survey_packet.h"
#include "engine/task_table.h"

#include <stdlib.h>

typedef struct {
    Survey survey;
    FileList to_forget;
} Update;

typedef struct {
    GyreChanges changes;
    size_t resized; /* files that went to another shard */
} Updated;

GyreStatus shard_open_as_index(GyreEngine *engine, const ShardAddress *address, GyreIndex **shard,
                               GyreError *error) {
    Store *store;
    *shard = NULL;
    GyreStatus status =
        shard_open_to_write(address, engine->level, engine->threads, &engine->observer, &store, error);
    return status == GYRE_OK ? index_of_store(engine, store, shard, error) : status;
}

static GyreStatus update_shard(const Collection *collection, const void *common, const void *input,
                               void *result, GyreError *error) {
    const Update *update = common;
    Updated *updated = result;
    GyreIndex *shard;
    GyreStatus status = shard_open_as_index(collection->index->engine, input, &shard, error);
    if (status != GYRE_OK) {
        return status;
    }
    status = index_begin_change(shard, error);
    status = status == GYRE_OK ? changes_forget_files(shard, &update->to_forget, error) : status;
    status = status == GYRE_OK ? changes_take_in(shard, &update->survey, &updated->resized, error) : status;
    status = index_end_change(shard, status, error);
    updated->changes = shard->changes;
    gyre_index_close(shard);
    return status;
}

static void pack_update(const void *value, Packet *packet) {
    const Update *update = value;
    survey_pack(&update->survey, packet);
    file_list_pack(&update->to_forget, packet);
}

static bool unpack_update(const GyreEngine *engine, Bytes *bytes, void *value) {
    (void)engine;
    Update *update = value;
    return survey_unpack(bytes, &update->survey) && file_list_unpack(bytes, &update->to_forget);
}

static void release_update(void *value) {
    Update *update = value;
    survey_free(&update->survey);
    file_list_free(&update->to_forget);
}

const Task TASK_SHARD_UPDATE = {.run = update_shard,
                                .common = {sizeof(Update), pack_update, unpack_update, release_update},
                                .result.size = sizeof(Updated),
                                .is_writer = true};

typedef struct {
    ShardAddress *addresses;
    GyreChanges *changes;
    size_t resized;
} Updates;

static Bytes address_input(void *context, size_t item) {
    return (Bytes){&((const Updates *)context)->addresses[item], sizeof(ShardAddress)};
}

static GyreStatus count_changes(void *context, size_t item, void *result, GyreError *error) {
    (void)item, (void)error;
    Updates *updates = context;
    const Updated *updated = result;
    changes_add_up(updates->changes, &updated->changes);
    updates->resized += updated->resized;
    return GYRE_OK;
}

GyreStatus shard_updates_run(GyreIndex *index, const Survey *survey, GyreError *error) {
    size_t count = (size_t)index->store->sharding.count;
    GyreChanges *changes = &index->changes;
    Updates updates = {array_new(count, sizeof(ShardAddress)), changes, 0};
    if (updates.addresses == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        updates.addresses[i] = shard_address(index->store, (int)i + 1);
    }
    Batch batch = {&TASK_SHARD_UPDATE,
                   &(Update){*survey, index->to_forget},
                   count,
                   &updates,
                   address_input,
                   deal_in_turn,
                   count_changes};
    /* The commit has idle readers let go of the shards. */
    GyreStatus status = store_commit(index->store, error);
    status = status == GYRE_OK ? batch_run(&(Collection){index, NULL}, &batch, error) : status;
    /* And this one has them see what was done, also before a failure. */
    GyreStatus committed = store_commit(index->store, status == GYRE_OK ? error : NULL);

    size_t resized = min_size(updates.resized, min_size(changes->added, changes->removed));
    changes->updated += resized;
    changes->added -= resized;
    changes->removed -= resized;
    file_list_free(&index->to_forget);
    free(updates.addresses);
    return status == GYRE_OK ? committed : status;
}

GyreStatus gyre_index_shard(GyreIndex *index, int count, GyreError *error) {
    Store *store = index->store;
    if (count < 1 || count > MOST_SHARDS) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "an index cannot have %d shards; ask for 1 to %d", count,
                    MOST_SHARDS);
    }
    FileList files = {0};
    GyreStatus status = index_begin_change(index, error);
    if (status == GYRE_OK && store->sharding.count != count) {
        status = store->sharding.count == 0 ? shards_list_within(store, "/", &files, error) : GYRE_OK;
        if (status == GYRE_OK && (store->sharding.count > 0 || files.count > 0)) {
            status = FAIL(
                error, GYRE_ERROR_ARGUMENT,
                "cannot give index '%s' %d shards, as it is in use with another number; copy it into a new "
                "one with `gyre merge --shards %d --db NEW`",
                store->name, count, count);
        }
        status = status == GYRE_OK ? shards_create(store, count, error) : status;
    }
    file_list_free(&files);
    return store_end(store, status, error);
}
