#include "engine/team/shards.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/indexing/intake.h"
#include "engine/indexing/merge.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    FileStamp stamp;
    bool was_named;
} Order;

static char *shard_path(const char *index_path, int rank) {
    char *path = NULL;
    return asprintf(&path, "%s-shard-%d", index_path, rank) >= 0 ? path : NULL;
}

/* Stops at the first number that has no file. So shards are made from the first up, and deleted from the last
 * down. */
static GyreStatus collect_from(GyreIndex *index, int rank, GyreError *error) {
    char *path = shard_path(index->store->path, rank);
    if (path == NULL || access(path, F_OK) != 0) {
        free(path);
        return path != NULL ? GYRE_OK : FAIL_MEMORY(error);
    }
    GyreStatus status = merge_index(index, path, MERGE_SHARD, error);
    status = status == GYRE_OK ? store_commit(index->store, error) : status;
    status = status == GYRE_OK ? collect_from(index, rank + 1, error) : status;
    if (status == GYRE_OK) {
        store_delete_files(path);
    }
    free(path);
    return status;
}

GyreStatus shards_collect(GyreIndex *index, GyreError *error) {
    return collect_from(index, 0, error);
}

static GyreStatus open_shard(GyreEngine *engine, const char *index_path, int rank, GyreIndex **shard,
                             GyreError *error) {
    *shard = NULL;
    char *path = shard_path(index_path, rank);
    GyreStatus status =
        path != NULL ? gyre_index_open(engine, path, GYRE_OPEN_CREATE, shard, error) : FAIL_MEMORY(error);
    free(path);
    return status;
}

GyreStatus shards_do_share(GyreIndex *index, int rank, int size, Bytes orders, Packet *made,
                           GyreError *error) {
    GyreIndex *shard;
    Survey survey = {0};
    GyreStatus status = open_shard(index->engine, bytes_take(&orders).start, rank, &shard, error);
    for (size_t item = 0; status == GYRE_OK && orders.size > 0; item++) {
        const char *path = bytes_take(&orders).start;
        const Order *order = bytes_take(&orders).start;
        if (item % (size_t)size == (size_t)rank) {
            status = file_list_append(&survey.files, (FileRecord){strdup(path), 0, order->stamp}, error);
        }
        if (status == GYRE_OK && order->was_named) {
            status = file_list_append(&survey.named, (FileRecord){.path = strdup(path)}, error);
        }
    }
    if (status == GYRE_OK) {
        shard->store->is_shard = true;
        status = store_begin(shard->store, error);
        status =
            store_end(shard->store,
                      status == GYRE_OK ? intake_files(shard, &survey, &survey.files, error) : status, error);
        packet_put(made, &shard->changes, sizeof shard->changes);
    }
    gyre_index_close(shard);
    survey_free(&survey);
    return status;
}

static int compare_stamps(const void *first, const void *second) {
    const FileStamp *a = &((const FileRecord *)first)->stamp;
    const FileStamp *b = &((const FileRecord *)second)->stamp;
    return a->size != b->size ? ORDER(a->size, b->size) : ORDER(a->modified, b->modified);
}

/* Changed files stay too: they are few, and only the leader knows what they were. */
static size_t write_orders(const Survey *survey, Plan *plan, Packet *orders) {
    FileList *gone = &plan->to_forget;
    array_sort(gone->items, gone->count, sizeof *gone->items, compare_stamps);
    size_t kept = 0;
    size_t count = plan->to_read.count;
    for (size_t i = 0; i < count; i++) {
        FileRecord file = plan->to_read.items[i];
        if (file.image != 0 || (gone->count > 0 && bsearch(&file, gone->items, gone->count, sizeof file,
                                                           compare_stamps) != NULL)) {
            plan->to_read.items[kept++] = file;
        } else {
            packet_put_text(orders, file.path);
            packet_put(orders, &(Order){file.stamp, survey_was_named(survey, file.path)}, sizeof(Order));
            free(file.path);
        }
    }
    plan->to_read.count = kept;
    return count - kept;
}

static GyreStatus deal_out(GyreIndex *index, Bytes orders, GyreError *error) {
    int size = index->engine->team->size;
    Packet *made = array_new_zeroed((size_t)size, sizeof *made);
    GyreStatus status = made != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (int rank = 0; status == GYRE_OK && rank < size; rank++) {
        GyreIndex *shard;
        status = open_shard(index->engine, index->store->path, rank, &shard, error);
        gyre_index_close(shard);
    }
    if (status == GYRE_OK) {
        status = team_run(index, SHARE_INTAKE, orders, made, error);
    }
    for (int rank = 0; made != NULL && rank < size; rank++) {
        Bytes product = bytes_take(&(Bytes){made[rank].bytes, made[rank].size});
        if (status == GYRE_OK) {
            const GyreChanges *changes = bytes_take(&product).start;
            index->changes.skipped += changes->skipped;
            index->changes.damaged += changes->damaged;
            index->changes.unsupported += changes->unsupported;
        }
        free(made[rank].bytes);
    }
    free(made);
    return status;
}

GyreStatus shards_take_in(GyreIndex *index, const Survey *survey, Plan *plan, GyreError *error) {
    Packet orders = {0};
    packet_put_text(&orders, index->store->path);
    size_t count = write_orders(survey, plan, &orders);
    GyreStatus status = orders.is_short ? FAIL_MEMORY(error)
                        : count > 0     ? deal_out(index, packet_bytes(&orders), error)
                                        : GYRE_OK;
    free(orders.bytes);
    return status == GYRE_OK ? shards_collect(index, error) : status;
}
