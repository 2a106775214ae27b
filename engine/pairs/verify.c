/* Candidates come from the order and the places of the shots, from visual words, and from beyond the pauses.
 */
#include "base/numbers.h"
#include "engine/pairs/hints.h"
#include "engine/pairs/pauses.h"
#include "engine/pairs/stages.h"

#include <math.h>
#include <stdlib.h>

/* A budget for each image's search keeps the job linear. The misses among the hints are noted after each
 * round, so that a stop loses little. */
enum { POSTINGS_AN_IMAGE = 2000000, HINTS_A_ROUND = 4096 };

typedef struct {
    const Collection *collection;
    Neighbourhood wanted;
    Links overlaps;
    Links misses; /* of the candidates that every run thinks of again */
    CandidatePairs candidates;
} Verification;

static void drop_misses(Verification *work) {
    CandidatePairs *candidates = &work->candidates;
    candidates_sort(candidates);
    size_t kept = 0;
    for (size_t i = 0; i < candidates->count; i++) {
        if (links_find(&work->misses, candidates->items[i].ends) == NULL) {
            candidates->items[kept++] = candidates->items[i];
        }
    }
    candidates->count = kept;
}

static GyreStatus examine_once(Verification *work, GyreError *error) {
    drop_misses(work);
    GyreStatus status = GYRE_OK;
    for (size_t first = 0; status == GYRE_OK && first < work->candidates.count; first += HINTS_A_ROUND) {
        CandidatePairs round = {work->candidates.items + first,
                                min_size(HINTS_A_ROUND, work->candidates.count - first), 0};
        status = collection_examine(work->collection, &round, &TASK_OVERLAP, overlap_is_found,
                                    &work->overlaps, error);
        for (size_t i = 0; status == GYRE_OK && i < round.count; i++) {
            if (links_find(&work->overlaps, round.items[i].ends) == NULL) {
                status = links_add(&work->misses, round.items[i].ends, &(uint8_t){0}, error);
            }
        }
        status = collection_save(work->collection, &work->overlaps, status, error);
        status = collection_save(work->collection, &work->misses, status, error);
    }
    work->candidates.count = 0;
    return status;
}

static GyreStatus examine_hints(Verification *work, const Graph *graph, GyreError *error) {
    const Settings *settings = &work->collection->index->engine->settings;
    GyreStatus status = hints_from_order(graph, settings->pairs.in_order, &work->candidates, error);
    status = status == GYRE_OK ? hints_from_places(graph, settings->pairs.nearby, &work->candidates, error)
                               : status;
    return status == GYRE_OK ? examine_once(work, error) : status;
}

/* Searches for the images that no earlier run has, and saves as it goes. */
static GyreStatus examine_look_alikes(Verification *work, GyreError *error) {
    Links *links = &work->overlaps;
    GyreStatus status = GYRE_OK;
    while (status == GYRE_OK && links->last_image + 1 < catalog_limit(work->collection->catalog)) {
        ImageId reached = links->last_image;
        status = look_alikes_append_next(work->collection, &work->wanted, &reached, &work->candidates, error);
        if (status == GYRE_OK) {
            drop_misses(work);
            status = collection_examine(work->collection, &work->candidates, &TASK_OVERLAP, overlap_is_found,
                                        links, error);
        }
        work->candidates.count = 0;
        links->last_image = status == GYRE_OK ? reached : links->last_image;
        status = collection_save(work->collection, links, status, error);
    }
    return status;
}

static GyreStatus fill_graph(const Verification *work, Graph *graph, GyreError *error) {
    GyreStatus status = graph_take_links(graph, &work->overlaps, error);
    return status == GYRE_OK ? pauses_find(graph, error) : status;
}

static GyreStatus examine_beyond_pauses(Verification *work, Graph *graph, GyreError *error) {
    GyreStatus status = pauses_search_beyond(work->collection, graph, work->wanted, &work->candidates, error);
    if (status == GYRE_OK && work->candidates.count > 0) {
        status = examine_once(work, error);
        status = status == GYRE_OK ? fill_graph(work, graph, error) : status;
    }
    return status;
}

GyreStatus pairs_verify(const Collection *collection, size_t top, Graph *graph, GyreError *error) {
    const Settings *settings = &collection->index->engine->settings;
    size_t count = max_size(top, (size_t)settings->search.shortlist);
    int64_t checksum = collection_settings(collection, count);
    Verification work = {
        collection,
        {{settings->search.words_each, POSTINGS_AN_IMAGE, LEADING_FEATURES}, false, count, -INFINITY, count},
        {.job = "pairs", .settings = checksum, .finding_size = sizeof(Overlap)},
        {.job = "no pairs", .settings = checksum, .finding_size = 1},
        {0}};
    GyreStatus status = links_load(collection->catalog, &work.overlaps, error);
    status = status == GYRE_OK ? links_load(collection->catalog, &work.misses, error) : status;
    status = status == GYRE_OK ? examine_hints(&work, graph, error) : status;
    status = status == GYRE_OK ? examine_look_alikes(&work, error) : status;
    status = status == GYRE_OK ? fill_graph(&work, graph, error) : status;
    status = status == GYRE_OK ? examine_beyond_pauses(&work, graph, error) : status;
    links_free(&work.overlaps);
    links_free(&work.misses);
    free(work.candidates.items);
    return status;
}
