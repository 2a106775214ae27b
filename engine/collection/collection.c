#include "engine/collection/collection.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

/* Raise it when findings change their meaning or their form: stored ones are then found again. */
enum { FINDINGS_VERSION = 3 };

GyreStatus candidates_append(CandidatePairs *candidates, ImageId one, ImageId other, float score,
                             GyreError *error) {
    if (!array_reserve(&candidates->items, &candidates->capacity, candidates->count + 1,
                       sizeof(CandidatePair))) {
        return FAIL_MEMORY(error);
    }
    candidates->items[candidates->count++] = (CandidatePair){ends_of(one, other), score};
    return GYRE_OK;
}

static int compare_ends(LinkEnds first, LinkEnds second) {
    return first.a != second.a ? ORDER(first.a, second.a) : ORDER(first.b, second.b);
}

static int compare_candidates(const void *first, const void *second) {
    const CandidatePair *a = first;
    const CandidatePair *b = second;
    int order = compare_ends(a->ends, b->ends);
    return order != 0 ? order : ORDER(b->score, a->score);
}

void candidates_sort(CandidatePairs *candidates) {
    array_sort(candidates->items, candidates->count, sizeof(CandidatePair), compare_candidates);
    size_t kept = 0;
    for (size_t i = 0; i < candidates->count; i++) {
        if (kept == 0 || compare_ends(candidates->items[kept - 1].ends, candidates->items[i].ends) != 0) {
            candidates->items[kept++] = candidates->items[i];
        }
    }
    candidates->count = kept;
}

static int compare_scores(const void *first, const void *second) {
    const CandidatePair *a = first;
    const CandidatePair *b = second;
    return a->score != b->score     ? ORDER(b->score, a->score)
           : a->ends.a != b->ends.a ? ORDER(a->ends.a, b->ends.a)
                                    : ORDER(a->ends.b, b->ends.b);
}

void candidates_sort_by_score(CandidatePairs *candidates) {
    array_sort(candidates->items, candidates->count, sizeof(CandidatePair), compare_scores);
}

int64_t collection_settings(const Collection *collection, size_t number) {
    const Settings *settings = &collection->index->engine->settings;
    const double numbers[] = {FINDINGS_VERSION,
                              (double)number,
                              settings->search.words_each,
                              settings->search.mirrors,
                              settings->verify.ratio,
                              settings->verify.min_inliers,
                              settings->verify.significance,
                              settings->cost.power,
                              settings->pairs.guided};
    return checksum(numbers, sizeof numbers, catalog_numbering(collection->catalog));
}

GyreStatus collection_view(const Collection *collection, ImageId image, int most, View *view,
                           GyreError *error) {
    *view = (View){0};
    Features features = {0};
    GyreStatus status = catalog_features(collection->catalog, image, FEATURES_ORIENTED, &features, error);
    features.count = min_int(features.count, most);
    return status == GYRE_OK ? view_new(collection->index->engine->level, &features, view, error) : status;
}

GyreStatus collection_is_reversed(const Collection *collection, LinkEnds ends, bool *is_reversed,
                                  GyreError *error) {
    const ImageRecord *a = NULL;
    const ImageRecord *b = NULL;
    GyreStatus status = catalog_record(collection->catalog, ends.a, &a, error);
    if (status == GYRE_OK) {
        status = catalog_record(collection->catalog, ends.b, &b, error);
    }
    *is_reversed = status == GYRE_OK && memcmp(&a->hash, &b->hash, sizeof a->hash) > 0;
    return status;
}

typedef struct {
    const Collection *collection;
    bool (*is_kept)(const void *finding);
    Links *links;
    LinkEnds *open;
    size_t count;
} Examination;

static Bytes open_pair(void *context, size_t item) {
    return (Bytes){&((const Examination *)context)->open[item], sizeof(LinkEnds)};
}

static GyreStatus take_finding(void *context, size_t item, void *result, GyreError *error) {
    const Examination *examination = context;
    GyreStatus status = examination->is_kept == NULL || examination->is_kept(result)
                            ? links_add(examination->links, examination->open[item], result, error)
                            : GYRE_OK;
    return status == GYRE_OK ? observer_progress(&examination->collection->index->engine->observer,
                                                 "comparing", item + 1, examination->count, error)
                             : status;
}

GyreStatus collection_examine(const Collection *collection, const CandidatePairs *candidates,
                              const Task *task, bool (*is_kept)(const void *finding), Links *links,
                              GyreError *error) {
    Examination examination = {collection, is_kept, links, array_new(candidates->count, sizeof(LinkEnds)), 0};
    if (examination.open == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < candidates->count; i++) {
        if (links_find(links, candidates->items[i].ends) == NULL) {
            examination.open[examination.count++] = candidates->items[i].ends;
        }
    }
    Batch batch = {task, NULL, examination.count, &examination, open_pair, deal_in_turn, take_finding};
    GyreStatus status = batch_run(collection, &batch, error);
    free(examination.open);
    return status;
}

GyreStatus collection_save(const Collection *collection, Links *links, GyreStatus status, GyreError *error) {
    if (status == GYRE_ERROR_CANCELLED) {
        links_save(collection->index->store, links, NULL);
    }
    return status == GYRE_OK ? links_save(collection->index->store, links, error) : status;
}
