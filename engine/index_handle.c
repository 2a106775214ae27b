/* Opening an index, and what goes around each job on it and each change to it. */
#include "base/error.h"
#include "base/memory.h"
#include "engine/engine.h"
#include "engine/indexing/backfill.h"
#include "engine/indexing/opaque_twins.h"
#include "engine/indexing/shard_updates.h"
#include "index/relocation.h"
#include "index/schema.h"
#include "index/shards.h"
#include "index/upkeep.h"

#include <stdlib.h>

static GyreStatus append_store(GyreIndex *index, Store *store, GyreError *error) {
    if (!array_reserve(&index->stores, &index->store_capacity, index->store_count + 1, sizeof(Store *))) {
        store_close(store);
        return FAIL_MEMORY(error);
    }
    index->stores[index->store_count++] = store;
    return GYRE_OK;
}

GyreStatus index_of_store(GyreEngine *engine, Store *store, GyreIndex **result, GyreError *error) {
    GyreIndex index = {.engine = engine, .store = store};
    *result = NULL;
    GyreStatus status = append_store(&index, store, error);
    if (status == GYRE_OK && (*result = malloc(sizeof index)) == NULL) {
        store_close(store);
        free((void *)index.stores);
        return FAIL_MEMORY(error);
    }
    if (status == GYRE_OK) {
        **result = index;
    }
    return status;
}

static GyreStatus open_store(const GyreEngine *engine, const char *path, DatabaseMode mode, Store **store,
                             GyreError *error) {
    GyreStatus status =
        store_open(path, mode, engine->level, engine->threads, &engine->observer, store, error);
    if (status == GYRE_OK && (*store)->sharding.number > 0) {
        store_close(*store);
        return FAIL(
            error, GYRE_ERROR_ARGUMENT,
            "cannot open index '%s': it is only a shard; name its manifest, which lies beside its folder",
            path);
    }
    return status;
}

GyreStatus index_open(GyreEngine *engine, const char *path, DatabaseMode mode, GyreIndex **result,
                      GyreError *error) {
    Store *store;
    *result = NULL;
    GyreStatus status = open_store(engine, path, mode, &store, error);
    return status == GYRE_OK ? index_of_store(engine, store, result, error) : status;
}

GyreStatus gyre_index_open(GyreEngine *engine, const char *path, GyreOpenMode mode, GyreIndex **result,
                           GyreError *error) {
    static const DatabaseMode modes[] = {[GYRE_OPEN_READ] = DATABASE_READ,
                                         [GYRE_OPEN_WRITE] = DATABASE_WRITE,
                                         [GYRE_OPEN_CREATE] = DATABASE_CREATE};
    *result = NULL;
    if ((unsigned)mode > GYRE_OPEN_CREATE) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "cannot open index '%s' in mode %d; use a GyreOpenMode", path,
                    (int)mode);
    }
    return index_open(engine, path, modes[mode], result, error);
}

GyreStatus index_attach(GyreIndex *index, const char *path, DatabaseMode mode, GyreError *error) {
    Store *store;
    GyreStatus status = open_store(index->engine, path, mode, &store, error);
    for (size_t i = 0; status == GYRE_OK && i < index->store_count; i++) {
        if (strcmp(index->stores[i]->path, store->path) == 0) {
            store_close(store);
            return GYRE_OK;
        }
    }
    return status == GYRE_OK ? append_store(index, store, error) : status;
}

GyreStatus gyre_index_also(GyreIndex *index, const char *path, GyreError *error) {
    return index_attach(index, path, DATABASE_READ, error);
}

void index_drop_catalog(GyreIndex *index) {
    view_cache_delete(index->views);
    index->views = NULL;
    catalog_close(index->catalog);
    index->catalog = NULL;
}

GyreStatus index_open_catalog(GyreIndex *index, const CatalogScope *scope, GyreError *error) {
    GyreStatus status = catalog_open(scope, &index->catalog, error);
    index->views = status == GYRE_OK ? view_cache_new(index->catalog, index->engine->level) : NULL;
    if (status == GYRE_OK && index->views == NULL) {
        index_drop_catalog(index);
        return FAIL_MEMORY(error);
    }
    return status;
}

void gyre_index_close(GyreIndex *index) {
    if (index == NULL) {
        return;
    }
    index_drop_catalog(index);
    for (size_t i = 0; i < index->store_count; i++) {
        store_close(index->stores[i]);
    }
    free((void *)index->stores);
    file_list_free(&index->to_forget);
    free(index);
}

GyreStatus index_reopen_if_outdated(GyreIndex *index, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && !index->is_in_job && i < index->store_count; i++) {
        if (database_is_outdated(index->stores[i]->database)) {
            index_drop_catalog(index);
            status = store_reopen(index->stores[i], error);
        }
    }
    return status;
}

/* Whoever writes to a shard commits to its manifest before and after. */
static GyreStatus drop_outdated_catalog(GyreIndex *index, GyreError *error) {
    GyreStatus status = index_reopen_if_outdated(index, error);
    if (status != GYRE_OK || index->catalog == NULL || index->is_in_job) {
        return status;
    }
    int64_t revision = 0;
    for (size_t i = 0; status == GYRE_OK && i < catalog_index_count(index->catalog); i++) {
        Totals totals;
        status = store_totals(index->stores[i]->database, &totals, error);
        revision += totals.revision;
    }
    if (catalog_totals(index->catalog)->revision != revision) {
        index_drop_catalog(index);
    }
    return status;
}

static GyreStatus current_catalog(GyreIndex *index, CatalogDepth depth, size_t index_count, Catalog **catalog,
                                  GyreError *error) {
    GyreStatus status = drop_outdated_catalog(index, error);
    bool will_do = index->is_in_job || (index->catalog != NULL && catalog_depth(index->catalog) >= depth &&
                                        catalog_index_count(index->catalog) == index_count);
    if (status == GYRE_OK && !will_do) {
        index_drop_catalog(index);
        for (size_t i = 0; status == GYRE_OK && i < index_count; i++) {
            status = store_load_sharding(index->stores[i], error);
        }
        CatalogScope scope = {index->stores, index_count, depth, 0, index->engine->rank_count};
        status = status == GYRE_OK ? index_open_catalog(index, &scope, error) : status;
    }
    *catalog = index->catalog;
    return status;
}

static GyreStatus begin_reading(GyreIndex *index, CatalogDepth depth, size_t index_count, Catalog **catalog,
                                GyreError *error) {
    /* The other ranks read no log. */
    for (size_t i = 0; index->engine->communicator != NULL && depth == CATALOG_WORDS && i < index_count;
         i++) {
        store_flush_log(index->stores[i]);
    }
    GyreStatus status = current_catalog(index, depth, index_count, catalog, error);
    index->is_in_job = status == GYRE_OK;
    return status;
}

GyreStatus index_begin_job(GyreIndex *index, Catalog **catalog, GyreError *error) {
    return begin_reading(index, CATALOG_WORDS, 1, catalog, error);
}

GyreStatus index_begin_search(GyreIndex *index, Catalog **catalog, GyreError *error) {
    return begin_reading(index, CATALOG_WORDS, index->store_count, catalog, error);
}

GyreStatus index_begin_listing(GyreIndex *index, Catalog **catalog, GyreError *error) {
    return begin_reading(index, CATALOG_FILES, index->store_count, catalog, error);
}

GyreStatus index_find_image(GyreIndex *index, const char *path, Catalog **catalog, ImageId *image,
                            GyreError *error) {
    GyreStatus status = current_catalog(index, CATALOG_FILES, index->store_count, catalog, error);
    return status == GYRE_OK ? catalog_find(*catalog, path, image, error) : status;
}

GyreStatus index_end_job(GyreIndex *index, GyreStatus status) {
    index->is_in_job = false;
    return status;
}

static GyreStatus follow_move(Store *store, GyreError *error) {
    RelocationRoot relocation;
    GyreStatus status = relocation_load(store, store->database, &relocation, error);
    if (status == GYRE_OK && relocation.old_root != NULL) {
        status = places_follow_move(store->database, &relocation, error);
        status = status == GYRE_OK ? opaque_follow_move(store->database, &relocation, error) : status;
        status = status == GYRE_OK ? decisions_follow_move(store->database, &relocation, error) : status;
    }
    relocation_free(&relocation);
    return status == GYRE_OK ? relocation_update(store, error) : status;
}

GyreStatus index_begin_change(GyreIndex *index, GyreError *error) {
    index->changes = (GyreChanges){0};
    index_drop_catalog(index);
    GyreStatus status = store_begin(index->store, error);
    return status == GYRE_OK ? follow_move(index->store, error) : status;
}

GyreStatus index_upgrade_if_free(GyreIndex *index, GyreError *error) {
    Store *store = index->store;
    bool is_due = false;
    GyreStatus status = index_reopen_if_outdated(index, error);
    status = status == GYRE_OK ? backfill_is_due(store->database, &is_due, error) : status;
    if (status != GYRE_OK || !is_due || !store_try_begin(store)) {
        return status;
    }
    index_drop_catalog(index);
    status = schema_migrate(store->database, store->name, error);
    status = status == GYRE_OK ? follow_move(store, error) : status;
    return index_end_change(index, status, error);
}

GyreStatus index_end_change(GyreIndex *index, GyreStatus status, GyreError *error) {
    if (status == GYRE_OK && index->to_forget.count > 0) {
        status = shard_updates_run(index, &(Survey){0}, error);
    }
    file_list_free(&index->to_forget);
    status = status == GYRE_OK ? backfill_run(index, error) : status;
    status = status == GYRE_OK ? opaque_twins_hash(index->store, error) : status;
    return store_end(index->store, status == GYRE_OK ? upkeep_settle(index->store, error) : status, error);
}

GyreStatus gyre_index_info(GyreIndex *index, const GyreInfo **info, GyreError *error) {
    Totals totals = {0};
    GyreStatus status = drop_outdated_catalog(index, error);
    for (size_t i = 0; status == GYRE_OK && i < index->store_count; i++) {
        Totals own;
        status = store_totals(index->stores[i]->database, &own, error);
        if (status == GYRE_OK && !index->is_in_job) {
            store_flush_log_up_to(index->stores[i], own.revision);
        }
        status = status == GYRE_OK ? shards_add_totals(index->stores[i], &totals, error) : status;
    }
    int version = 0;
    status = status == GYRE_OK ? schema_version(index->store->database, &version, error) : status;
    index->info = (GyreInfo){version,
                             (uint64_t)totals.files,
                             (uint64_t)totals.images,
                             (uint64_t)totals.features,
                             (uint64_t)totals.words,
                             (uint64_t)totals.bytes};
    *info = &index->info;
    return status;
}
