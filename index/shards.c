#include "index/shards.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/path.h"
#include "index/opaque.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

/* For all shards together, to stay within the usual limit on open files. */
enum { MOST_CONNECTIONS = 256 };

ShardAddress shard_address(const Store *manifest, int number) {
    ShardAddress address = {{manifest->sharding.identity, manifest->sharding.count, number}, ""};
    snprintf(address.path, sizeof address.path, "%s" SHARDS_ENDING "/%d.db", manifest->path, number);
    return address;
}

static bool is_missing(const ShardAddress *address) {
    struct stat file;
    return stat(address->path, &file) == 0 ? file.st_size == 0 : errno == ENOENT;
}

static GyreStatus fail_lost(const ShardAddress *address, const char *cause, GyreError *error) {
    return FAIL(
        error, GYRE_ERROR_IO,
        "shard %d of %d, '%s', %s; put the right file there, or delete what is there and run `gyre check "
        "--rebuild` and then `gyre index`",
        address->sharding.number, address->sharding.count, address->path, cause);
}

static GyreStatus check_identity(const ShardAddress *address, Store **shard, GyreError *error) {
    const Sharding *found = &(*shard)->sharding;
    if (found->identity == address->sharding.identity && found->number == address->sharding.number) {
        return GYRE_OK;
    }
    store_close(*shard);
    *shard = NULL;
    return fail_lost(address, "is another index's file, or another shard's", error);
}

GyreStatus shard_open_to_write(const ShardAddress *address, CpuLevel level, int threads,
                               const Observer *observer, Store **result, GyreError *error) {
    *result = NULL;
    GyreStatus status = is_missing(address)
                            ? fail_lost(address, "is missing", error)
                            : store_open_exclusive(address->path, level, threads, observer, result, error);
    return status == GYRE_OK ? check_identity(address, result, error) : status;
}

/* A killed writer leaves a log, which several machines could not read at once. */
static GyreStatus take_up_log(const Store *manifest, const ShardAddress *address, GyreError *error) {
    char log[sizeof address->path + 8];
    snprintf(log, sizeof log, "%s-wal", address->path);
    if (access(log, F_OK) != 0 || !path_is_replaceable(address->path)) {
        return GYRE_OK;
    }
    Store *shard;
    GyreStatus status = shard_open_to_write(address, manifest->level, 1, manifest->observer, &shard, error);
    store_close(shard);
    return status;
}

static GyreStatus open_to_read(const Store *manifest, int number, Store **result, GyreError *error) {
    ShardAddress address = shard_address(manifest, number);
    int threads = min_int(manifest->threads, max_int(MOST_CONNECTIONS / manifest->sharding.count, 1));
    GyreStatus status = is_missing(&address) ? fail_lost(&address, "is missing", error)
                                             : take_up_log(manifest, &address, error);
    status = status == GYRE_OK ? store_open(address.path, DATABASE_READ, manifest->level, threads,
                                            manifest->observer, result, error)
                               : status;
    return status == GYRE_OK ? check_identity(&address, result, error) : status;
}

GyreStatus store_set_open(Store *index, StoreSet *set, GyreError *error) {
    int count = sharding_is_manifest(&index->sharding) ? index->sharding.count : 0;
    *set = (StoreSet){array_new_zeroed((size_t)count + 1, sizeof(Store *)), 0};
    if (set->items == NULL) {
        return FAIL_MEMORY(error);
    }
    set->items[set->count++] = index;
    GyreStatus status = GYRE_OK;
    for (int number = 1; status == GYRE_OK && number <= count; number++) {
        status = open_to_read(index, number, &set->items[set->count++], error);
    }
    return status;
}

void store_set_close(StoreSet *set) {
    for (size_t i = 1; i < set->count; i++) {
        store_close(set->items[i]);
    }
    free((void *)set->items);
    *set = (StoreSet){0};
}

GyreStatus store_set_list_within(const StoreSet *set, const char *path, FileList *list, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < set->count; i++) {
        status = files_within(set->items[i]->database, path, list, error);
        status = status == GYRE_OK ? opaque_within(set->items[i]->database, path, list, error) : status;
    }
    return status;
}

GyreStatus shards_list_within(Store *index, const char *path, FileList *list, GyreError *error) {
    StoreSet set;
    GyreStatus status = store_set_open(index, &set, error);
    status = status == GYRE_OK ? store_set_list_within(&set, path, list, error) : status;
    store_set_close(&set);
    return status;
}

GyreStatus shards_add_totals(Store *index, Totals *sum, GyreError *error) {
    StoreSet set;
    GyreStatus status = store_set_open(index, &set, error);
    for (size_t i = 0; status == GYRE_OK && i < set.count; i++) {
        Totals totals;
        status = store_totals(set.items[i]->database, &totals, error);
        totals_add(sum, &totals);
    }
    store_set_close(&set);
    return status;
}

static GyreStatus create_shard(const Store *manifest, int number, GyreError *error) {
    ShardAddress address = shard_address(manifest, number);
    Store *shard;
    store_delete_files(address.path);
    GyreStatus status =
        store_open_exclusive(address.path, manifest->level, 1, manifest->observer, &shard, error);
    status = status == GYRE_OK ? sharding_save(shard->database, &address.sharding, error) : status;
    store_close(shard);
    return status;
}

static GyreStatus make_folder(const Store *manifest, bool may_exist, GyreError *error) {
    ShardAddress address = shard_address(manifest, 0);
    path_to_parent(address.path);
    return mkdir(address.path, 0777) == 0 || (may_exist && errno == EEXIST)
               ? GYRE_OK
               : FAIL(error, GYRE_ERROR_IO, "cannot make the folder '%s' for the shards: %s; %s",
                      address.path, strerror(errno),
                      errno == EEXIST ? "delete it if its index is gone, or name another index"
                                      : "keep the index in a folder that you may write");
}

GyreStatus shards_create(Store *index, int count, GyreError *error) {
    GyreStatus status = make_folder(index, false, error);
    if (status != GYRE_OK) {
        return status;
    }
    index->sharding = (Sharding){.count = count};
    if (getrandom(&index->sharding.identity, sizeof index->sharding.identity, 0) < 0) {
        index->sharding.identity = getpid();
    }
    for (int number = 1; status == GYRE_OK && number <= count; number++) {
        status = create_shard(index, number, error);
    }
    return status == GYRE_OK ? sharding_save(index->database, &index->sharding, error) : status;
}

GyreStatus shards_replace_missing(const Store *manifest, GyreError *error) {
    GyreStatus status = make_folder(manifest, true, error);
    for (int number = 1; status == GYRE_OK && number <= manifest->sharding.count; number++) {
        ShardAddress address = shard_address(manifest, number);
        if (is_missing(&address)) {
            observer_warn(manifest->observer,
                          "shard '%s' was missing, and is now empty; fill it with `gyre index`",
                          address.path);
            status = create_shard(manifest, number, error);
        }
    }
    return status;
}
