#include "engine/search/word_search.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/task_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Images fall into shards by chance. So of the best, a shard has its share and hardly more than this many
 * standard deviations, and a few. */
enum { SHARD_DEVIATIONS = 4, SHARD_MARGIN = 8 };

GyreStatus word_search_part(const Catalog *catalog, size_t part, WordQuery query, WordHits *hits,
                            GyreError *error) {
    const CatalogPart *searched = catalog_part(catalog, part);
    *hits = (WordHits){0};
    if (searched->image_count == 0) {
        return GYRE_OK;
    }
    if (searched->is_shard) {
        double share =
            (double)query.wanted * (double)searched->image_count / (double)searched->index_image_count;
        query.wanted =
            min_size(query.wanted, (size_t)(share + SHARD_DEVIATIONS * sqrt(share)) + SHARD_MARGIN);
    }
    return word_scores_rank(searched, &query, hits, error);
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
    WordQuery *queries;
    size_t count;
    size_t limit; /* of the catalog */
} Common;

static void pack_common(const void *value, Packet *packet) {
    const Common *common = value;
    packet_put(packet, common->queries, common->count * sizeof(WordQuery));
    for (const WordQuery *query = common->queries; query < common->queries + common->count; query++) {
        packet_put(packet, query->admitted, query->admitted != NULL ? common->limit : 0);
        readings_pack(&query->readings, FOR_WORDS, packet);
    }
}

static bool unpack_common(const GyreEngine *engine, Bytes *bytes, void *value) {
    Common *common = value;
    Bytes field = bytes_take(bytes);
    size_t count = field.size / sizeof(WordQuery);
    common->queries = array_new(count, sizeof(WordQuery));
    bool is_done = common->queries != NULL;
    while (is_done && common->count < count) {
        const WordQuery *sent = (const WordQuery *)field.start + common->count;
        WordQuery *query = &common->queries[common->count++];
        Bytes admitted = bytes_take(bytes);
        *query = (WordQuery){.effort = sent->effort,
                             .wanted = sent->wanted,
                             .admitted = admitted.size > 0 ? admitted.start : NULL};
        is_done = readings_unpack(engine->level, bytes, &query->readings);
    }
    return is_done;
}

static void release_common(void *value) {
    Common *common = value;
    for (size_t i = 0; i < common->count; i++) {
        readings_free(&common->queries[i].readings);
    }
    free(common->queries);
}

/* A task's input. */
typedef struct {
    uint32_t query, part;
} PartSearch;

static GyreStatus search_part(const Collection *collection, const void *common, const void *input,
                              void *result, GyreError *error) {
    const PartSearch *search = input;
    return word_search_part(collection->catalog, search->part,
                            ((const Common *)common)->queries[search->query], result, error);
}

const Task TASK_WORD_SEARCH = {.run = search_part,
                               .common = {sizeof(Common), pack_common, unpack_common, release_common},
                               .result = WORD_HITS_CODEC};

typedef struct {
    const Catalog *catalog;
    PartSearch *searches;
    WordHits *hits; /* for each query */
} Gathering;

static Bytes part_input(void *context, size_t item) {
    return (Bytes){&((const Gathering *)context)->searches[item], sizeof(PartSearch)};
}

static size_t part_rank(void *context, size_t item) {
    const Gathering *gathering = context;
    return catalog_part(gathering->catalog, gathering->searches[item].part)->rank;
}

static GyreStatus gather(void *context, size_t item, void *result, GyreError *error) {
    const Gathering *gathering = context;
    return word_hits_append(&gathering->hits[gathering->searches[item].query], result, error);
}

GyreStatus word_search(const Collection *collection, const WordQuery *queries, size_t count, WordHits *hits,
                       GyreError *error) {
    const Catalog *catalog = collection->catalog;
    size_t parts = catalog_part_count(catalog);
    Gathering gathering = {catalog, array_new(count * parts, sizeof(PartSearch)), hits};
    memset(hits, 0, count * sizeof *hits);
    if (gathering.searches == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < count * parts; i++) {
        gathering.searches[i] = (PartSearch){(uint32_t)(i / parts), (uint32_t)(i % parts)};
    }
    Batch batch = {&TASK_WORD_SEARCH,
                   &(Common){(WordQuery *)queries, count, catalog_limit(catalog)},
                   count * parts,
                   &gathering,
                   part_input,
                   catalog_is_spread(catalog) ? part_rank : NULL,
                   gather};
    GyreStatus status = batch_run(collection, &batch, error);
    for (size_t i = 0; parts > 1 && i < count; i++) {
        word_hits_keep_best(&hits[i], queries[i].wanted);
    }
    free(gathering.searches);
    return status;
}
