#include "engine/duplicates/evidence_cache.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/pipeline.h"
#include "engine/duplicates/confirm/confirm.h"

#include <omp.h>
#include <stdlib.h>

/* A round's work is saved together, so this is about what a kill can cost. */
enum { PAIRS_A_ROUND = 128 };

typedef struct {
    EvidenceCache *cache;
    CandidatePairs open; /* scored by the memory that each takes */
    size_t first;
    int threads;
    Confirmer *confirmers; /* one for each */
} Confirming;

typedef struct {
    GyreStatus status;
    GyreError error;
    Confirmation confirmation;
} Result;

GyreStatus evidence_cache_new(Grouping *grouping, const Versions *versions, EvidenceCache *cache,
                              GyreError *error) {
    const Collection *collection = grouping->collection;
    *cache = (EvidenceCache){grouping,
                             versions,
                             {.job = "confirmed",
                              .settings = collection_settings(collection, EVIDENCE_VERSION),
                              .finding_size = sizeof(Confirmation)},
                             {.finding_size = 1}};
    return links_load(collection->catalog, &cache->confirmations, error);
}

void evidence_cache_free(EvidenceCache *cache) {
    links_free(&cache->confirmations);
    links_free(&cache->failures);
}

PairEvidence evidence_cache_get(const EvidenceCache *cache, const Version *own, const Version *other,
                                int *side) {
    *side = own->image > other->image;
    const Resemblance *resemblance = grouping_resemblance(cache->grouping, own->image, other->image);
    const Confirmation *confirmation = links_find(&cache->confirmations, ends_of(own->image, other->image));
    PairEvidence evidence = {.resemblance = resemblance != NULL ? *resemblance : (Resemblance){0},
                             .confirmation = confirmation != NULL ? *confirmation : (Confirmation){0}};
    evidence.facts[*side] = &own->facts;
    evidence.facts[!*side] = &other->facts;
    return evidence;
}

static void find_originals(const EvidenceCache *cache, LinkEnds ends, Original originals[2]) {
    for (int i = 0; i < 2; i++) {
        const Version *version = cache->versions->by_image[i == 0 ? ends.a : ends.b];
        originals[i] = (Original){version->files[0].record, version->record, &version->facts};
    }
}

static void confirm_item(void *context, size_t item, void *output) {
    const Confirming *batch = context;
    const Grouping *grouping = batch->cache->grouping;
    Result *result = output;
    LinkEnds ends = batch->open.items[batch->first + item].ends;
    Original originals[2];
    find_originals(batch->cache, ends, originals);
    result->status = confirm_pair(&batch->confirmers[omp_get_thread_num() % batch->threads], originals,
                                  grouping_resemblance(grouping, ends.a, ends.b),
                                  grouping->collection->index->engine, &result->confirmation, &result->error);
}

static GyreStatus take_result(void *context, size_t item, void *output, GyreError *error) {
    const Confirming *batch = context;
    const Result *result = output;
    EvidenceCache *cache = batch->cache;
    if (result->status != GYRE_OK) {
        return FAIL(error, result->status, "%s", result->error.message);
    }
    GyreStatus status = links_add(result->confirmation.is_done ? &cache->confirmations : &cache->failures,
                                  batch->open.items[batch->first + item].ends, &result->confirmation, error);
    return status == GYRE_OK
               ? observer_progress(&cache->grouping->collection->index->engine->observer, "confirming",
                                   batch->first + item + 1, batch->open.count, error)
               : status;
}

static GyreStatus list_open_pairs(Confirming *batch, const CandidatePairs *pairs, GyreError *error) {
    const EvidenceCache *cache = batch->cache;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < pairs->count; i++) {
        LinkEnds ends = pairs->items[i].ends;
        Version *const *versions = cache->versions->by_image;
        int side;
        PairEvidence evidence = evidence_cache_get(cache, versions[ends.a], versions[ends.b], &side);
        if (!evidence.confirmation.is_done && links_find(&cache->failures, ends) == NULL &&
            surplus_needs_confirmation(&evidence) && file_is_on_disk(versions[ends.a]->files[0].record) &&
            file_is_on_disk(versions[ends.b]->files[0].record)) {
            Original originals[2];
            find_originals(cache, ends, originals);
            status = candidates_append(&batch->open, ends.a, ends.b, (float)confirm_memory(originals), error);
        }
    }
    candidates_sort_by_score(&batch->open);
    return status;
}

static GyreStatus run_round(Confirming *batch, GyreError *error) {
    const Collection *collection = batch->cache->grouping->collection;
    /* The first pair of a round is its largest. */
    batch->threads =
        confirm_threads((size_t)batch->open.items[batch->first].score, collection->index->engine->threads);
    batch->confirmers = array_new_zeroed((size_t)batch->threads, sizeof(Confirmer));
    if (batch->confirmers == NULL) {
        return FAIL_MEMORY(error);
    }
    Pipeline pipeline = {min_size(PAIRS_A_ROUND, batch->open.count - batch->first),
                         sizeof(Result),
                         batch,
                         confirm_item,
                         take_result,
                         NULL};
    GyreStatus status = pipeline_run(&pipeline, batch->threads, error);
    for (int i = 0; i < batch->threads; i++) {
        confirmer_free(&batch->confirmers[i]);
    }
    free(batch->confirmers);
    return collection_save(collection, &batch->cache->confirmations, status, error);
}

GyreStatus evidence_cache_confirm(EvidenceCache *cache, CandidatePairs *pairs, GyreError *error) {
    Confirming batch = {.cache = cache};
    GyreStatus status = grouping_compare(cache->grouping, pairs, error);
    status = status == GYRE_OK ? list_open_pairs(&batch, pairs, error) : status;
    for (; status == GYRE_OK && batch.first < batch.open.count; batch.first += PAIRS_A_ROUND) {
        status = run_round(&batch, error);
    }
    free(batch.open.items);
    return status;
}
