#include "engine/collection/look_alikes.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>

/* A round's work is saved together, so this is about what a stop can cost. */
enum { IMAGES_A_ROUND = 256 };

/* A task's input: one image against one part of the catalog. */
typedef struct {
    ImageId image;
    uint32_t part;
} PartQuery;

static GyreStatus search_part(const Collection *collection, const void *common, const void *input,
                              void *result, GyreError *error) {
    const Neighbourhood *wanted = common;
    const PartQuery *asked = input;
    View view = {0};
    WordQuery query = {.effort = wanted->effort, .wanted = wanted->count + 1};
    GyreStatus status =
        catalog_features(collection->catalog, asked->image, FEATURES_ORIENTED, &view.features, error);
    view.features.count = min_int(view.features.count, wanted->effort.most_features);
    if (status == GYRE_OK && view.features.count > 0) {
        status = readings_new(collection->index->engine->level, &view, wanted->mirrors ? WITH_MIRRORED : 0,
                              &query.readings, error);
        status = status == GYRE_OK ? word_search_part(collection->catalog, asked->part, query, result, error)
                                   : status;
    }
    readings_free(&query.readings);
    view_free(&view);
    return status;
}

const Task TASK_LOOK_ALIKES = {
    .run = search_part, .common.size = sizeof(Neighbourhood), .result = WORD_HITS_CODEC};

typedef struct {
    const Catalog *catalog;
    const Neighbourhood *wanted;
    PartQuery *queries;
    size_t queries_each; /* for an image */
    WordHits hits;       /* of the current image, so far */
    LookAlikesTaker *take;
    void *context;
} Gathering;

static Bytes query_input(void *context, size_t item) {
    return (Bytes){&((const Gathering *)context)->queries[item], sizeof(PartQuery)};
}

static size_t query_rank(void *context, size_t item) {
    const Gathering *gathering = context;
    return catalog_is_spread(gathering->catalog)
               ? catalog_part(gathering->catalog, gathering->queries[item].part)->rank
               : item;
}

static GyreStatus gather(void *context, size_t item, void *result, GyreError *error) {
    Gathering *gathering = context;
    GyreStatus status = word_hits_append(&gathering->hits, result, error);
    if (status == GYRE_OK && (item + 1) % gathering->queries_each == 0) {
        word_hits_keep_best(&gathering->hits, gathering->wanted->count + 1);
        status = gathering->take(gathering->context, item / gathering->queries_each, &gathering->hits, error);
        gathering->hits.count = 0;
    }
    return status;
}

GyreStatus look_alikes_find(const Collection *collection, const Neighbourhood *wanted, const ImageId *images,
                            size_t count, LookAlikesTaker *take, void *context, GyreError *error) {
    const Catalog *catalog = collection->catalog;
    Gathering gathering = {catalog, wanted, array_new(count, catalog_part_count(catalog) * sizeof(PartQuery)),
                           0,       {0},    take,
                           context};
    if (gathering.queries == NULL) {
        return FAIL_MEMORY(error);
    }
    Batch batch = {&TASK_LOOK_ALIKES, wanted, 0, &gathering, query_input, query_rank, gather};
    for (size_t i = 0; i < count; i++) {
        for (uint32_t part = 0; part < catalog_part_count(catalog); part++) {
            if (catalog_part(catalog, part)->image_count > 0) {
                gathering.queries[batch.count++] = (PartQuery){images[i], part};
            }
        }
    }
    gathering.queries_each = batch.count / max_size(count, 1);
    GyreStatus status = batch_run(collection, &batch, error);
    free(gathering.queries);
    free(gathering.hits.items);
    return status;
}

typedef struct {
    const Collection *collection;
    const Neighbourhood *wanted;
    ImageId *images;
    CandidatePairs *candidates;
} Round;

static GyreStatus take_candidates(void *context, size_t item, const WordHits *hits, GyreError *error) {
    const Round *round = context;
    ImageId image = round->images[item];
    GyreStatus status = GYRE_OK;
    for (size_t i = 0, rank = 0; status == GYRE_OK && i < hits->count; i++) {
        const WordHit *hit = &hits->items[i];
        if (hit->image != image && neighbourhood_has(round->wanted, rank++, hit)) {
            status = candidates_append(round->candidates, image, hit->image, hit->agreement, error);
        }
    }
    return status == GYRE_OK ? observer_progress(&round->collection->index->engine->observer, "searching",
                                                 image, catalog_limit(round->collection->catalog) - 1, error)
                             : status;
}

GyreStatus look_alikes_append_next(const Collection *collection, const Neighbourhood *wanted,
                                   ImageId *last_image, CandidatePairs *candidates, GyreError *error) {
    size_t most = (size_t)IMAGES_A_ROUND * max_int(collection->index->engine->rank_count, 1);
    Round round = {collection, wanted, array_new(most, sizeof(ImageId)), candidates};
    if (round.images == NULL) {
        return FAIL_MEMORY(error);
    }
    size_t count = 0;
    while (count < most && *last_image + 1 < catalog_limit(collection->catalog)) {
        if (catalog_has(collection->catalog, ++*last_image)) {
            round.images[count++] = *last_image;
        }
    }
    GyreStatus status =
        look_alikes_find(collection, wanted, round.images, count, take_candidates, &round, error);
    free(round.images);
    return status;
}
