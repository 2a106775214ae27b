#include "engine/search/word_search.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/task_table.h"

#include <stdlib.h>
#include <string.h>

/* Images fall into shards by chance, so one has hardly more of the best than twice its share and this many.
 */
enum { SHARD_MARGIN = 64 };

GyreStatus word_search_part(const Catalog *catalog, size_t part, WordQuery query, WordHits *hits,
                            GyreError *error) {
    const CatalogPart *searched = catalog_part(catalog, part);
    if (searched->is_shard) {
        query.wanted = min_size(query.wanted, 2 * query.wanted / (searched->stride - 1) + SHARD_MARGIN);
    }
    *hits = (WordHits){0};
    return searched->image_count > 0 ? word_scores_rank(searched, &query, hits, error) : GYRE_OK;
}

GyreStatus word_hits_append(WordHits *hits, const WordHits *more, GyreError *error) {
    if (more->count == 0) {
        return GYRE_OK;
    }
    if (!array_reserve(&hits->items, &hits->capacity, hits->count + more->count, sizeof(WordHit))) {
        return FAIL_MEMORY(error);
    }
    memcpy(hits->items + hits->count, more->items, more->count * sizeof(WordHit));
    hits->count += more->count;
    return GYRE_OK;
}

static int compare_hits(const void *first, const void *second) {
    const WordHit *a = first;
    const WordHit *b = second;
    return a->score != b->score ? ORDER(b->score, a->score) : ORDER(a->image, b->image);
}

void word_hits_keep_best(WordHits *hits, size_t wanted) {
    array_sort(hits->items, hits->count, sizeof(WordHit), compare_hits);
    size_t kept = min_size(wanted, hits->count);
    for (size_t i = kept; i < hits->count; i++) {
        if (hits->items[i].is_best_of_few) {
            hits->items[kept++] = hits->items[i];
        }
    }
    hits->count = kept;
}

void word_hits_pack(const void *value, Packet *packet) {
    const WordHits *hits = value;
    packet_put(packet, hits->items, hits->count * sizeof(WordHit));
}

bool word_hits_unpack(const GyreEngine *engine, Bytes *bytes, void *value) {
    (void)engine;
    Bytes field = bytes_take(bytes);
    return word_hits_append(value, &(WordHits){(WordHit *)field.start, field.size / sizeof(WordHit), 0},
                            NULL) == GYRE_OK;
}

void word_hits_free(void *value) {
    free(((WordHits *)value)->items);
}

typedef struct {
    WordQuery query;
    size_t limit; /* of the catalog */
} Common;

static void pack_common(const void *value, Packet *packet) {
    const Common *common = value;
    packet_put(packet, common, sizeof *common);
    packet_put(packet, common->query.admitted, common->query.admitted != NULL ? common->limit : 0);
    readings_pack(&common->query.readings, packet);
}

static bool unpack_common(const GyreEngine *engine, Bytes *bytes, void *value) {
    const WordQuery *sent = &((const Common *)bytes_take(bytes).start)->query;
    Bytes admitted = bytes_take(bytes);
    WordQuery *query = &((Common *)value)->query;
    *query = (WordQuery){.effort = sent->effort,
                         .wanted = sent->wanted,
                         .admitted = admitted.size > 0 ? admitted.start : NULL};
    return readings_unpack(engine->level, bytes, &query->readings);
}

static void release_common(void *value) {
    readings_free(&((Common *)value)->query.readings);
}

static GyreStatus search_part(const Collection *collection, const void *common, const void *input,
                              void *result, GyreError *error) {
    size_t part = *(const size_t *)input;
    return word_search_part(collection->catalog, part, ((const Common *)common)->query, result, error);
}

const Task TASK_WORD_SEARCH = {.run = search_part,
                               .common = {sizeof(Common), pack_common, unpack_common, release_common},
                               .result = WORD_HITS_CODEC};

typedef struct {
    const Catalog *catalog;
    WordHits *hits;
} Gathering;

static Bytes part_input(void *context, size_t item) {
    return (Bytes){&catalog_part(((const Gathering *)context)->catalog, item)->number, sizeof(size_t)};
}

static size_t part_rank(void *context, size_t item) {
    return catalog_part(((const Gathering *)context)->catalog, item)->rank;
}

static GyreStatus gather(void *context, size_t item, void *result, GyreError *error) {
    (void)item;
    return word_hits_append(((Gathering *)context)->hits, result, error);
}

GyreStatus word_search(const Collection *collection, const WordQuery *query, WordHits *hits,
                       GyreError *error) {
    const Catalog *catalog = collection->catalog;
    if (catalog_part_count(catalog) == 1) {
        return word_search_part(catalog, 0, *query, hits, error);
    }
    *hits = (WordHits){0};
    Batch batch = {&TASK_WORD_SEARCH,
                   &(Common){*query, catalog_limit(catalog)},
                   catalog_part_count(catalog),
                   &(Gathering){catalog, hits},
                   part_input,
                   catalog_is_spread(catalog) ? part_rank : NULL,
                   gather};
    GyreStatus status = batch_run(collection, &batch, error);
    word_hits_keep_best(hits, query->wanted);
    return status;
}
