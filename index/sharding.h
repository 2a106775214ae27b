/* An index may keep its images in shards: index files of their own, in a folder beside it. It is then their
 * manifest, and holds only what is not about one file: folders, rules, decisions, findings and keyed images.
 */
#ifndef GYRE_INDEX_SHARDING_H
#define GYRE_INDEX_SHARDING_H

#include "index/database.h"

enum { MOST_SHARDS = 1024 };

/* One file's part in that. All 0 for a plain index. */
typedef struct {
    int64_t identity; /* shared by a manifest and its shards */
    int count;
    int number; /* of a shard, from 1; 0 for the manifest */
} Sharding;

static inline bool sharding_is_manifest(const Sharding *sharding) {
    return sharding->count > 0 && sharding->number == 0;
}

/* Whether a file of this size belongs here. Going by the size puts files with the same bytes in one shard,
 * and leaves a file that moves in its shard, without a byte being read. */
bool sharding_takes_file(const Sharding *sharding, int64_t size);

GyreStatus sharding_load(Database *database, Sharding *sharding, GyreError *error);
GyreStatus sharding_save(Database *database, const Sharding *sharding, GyreError *error);

#endif
