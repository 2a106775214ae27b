/* Opens and makes the shard files of a manifest. */
#ifndef GYRE_INDEX_SHARDS_H
#define GYRE_INDEX_SHARDS_H

#include "index/files.h"
#include "index/store.h"

#include <limits.h>

/* All that is needed to open one shard, also on another machine. */
typedef struct {
    Sharding sharding;
    char path[PATH_MAX + 32];
} ShardAddress;

ShardAddress shard_address(const Store *manifest, int number);

/* It fails, naming the shard, if it is missing or belongs to another index. */
GyreStatus shard_open_to_write(const ShardAddress *address, CpuLevel level, int threads,
                               const Observer *observer, Store **result, GyreError *error);

/* Every file of an index: its own, which is borrowed, and then any shards by their numbers, to read. */
typedef struct {
    Store **items;
    size_t count;
} StoreSet;

/* Close it also after a failure. */
GyreStatus store_set_open(Store *index, StoreSet *set, GyreError *error);
void store_set_close(StoreSet *set);

/* Appends the files at or under a path, opaque ones too. */
GyreStatus store_set_list_within(const StoreSet *set, const char *path, FileList *list, GyreError *error);

/* The same, opening the set. */
GyreStatus shards_list_within(Store *index, const char *path, FileList *list, GyreError *error);

/* Adds those of the index and of its shards. */
GyreStatus shards_add_totals(Store *index, Totals *sum, GyreError *error);

/* For a writer: makes an index with no files the manifest of `count` empty shards. */
GyreStatus shards_create(Store *index, int count, GyreError *error);

/* Puts an empty shard in the place of each missing one, with a warning. */
GyreStatus shards_replace_missing(const Store *manifest, GyreError *error);

#endif
