#include "engine/search/retrieval.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/search/stages.h"

#include <math.h>
#include <stdlib.h>

/* The search goes on down the list while one candidate in this many verifies. */
enum { RICH_SHARE = 4 };

/* Past this many images, each hundredfold growth adds the preset's shortlist once more. */
static const double SMALL_COLLECTION = 2000;

static GyreStatus read_query(Search *search, Analysis *query, GyreError *error) {
    const GyreEngine *engine = search->engine;
    const Settings *settings = &engine->settings;
    unsigned set =
        (settings->search.mirrors ? WITH_MIRRORED : 0) | (settings->search.negatives ? WITH_NEGATIVE : 0);
    GyreStatus status =
        view_of_kinds(engine->level, &query->features, &query->upright, FOR_BOTH, &search->view, error);
    return status == GYRE_OK ? readings_new(engine->level, &search->view, set, &search->readings, error)
                             : status;
}

typedef struct {
    size_t verified;
    size_t misses;  /* since the last verified one */
    bool has_match; /* other than a copy of the query */
} Tally;

static void count_round(const Search *search, Candidate *const *picked, size_t count, Tally *tally) {
    for (size_t i = 0; i < count; i++) {
        const Comparison *comparison = &picked[i]->comparison;
        tally->verified += comparison->verified;
        tally->misses = comparison->verified ? 0 : tally->misses + 1;
        tally->has_match |= comparison->verified && !search_is_copy(search, comparison);
    }
}

static GyreStatus shortlist_and_verify(Search *search, size_t top, GyreError *error) {
    double growth = fmax((double)catalog_totals(search->catalog)->images / SMALL_COLLECTION, 1);
    size_t step = (size_t)(search->engine->settings.search.shortlist * (1 + log10(growth) / 2));
    Ranked *ranking = array_new(search->count, sizeof *ranking);
    Candidate **picked = array_new(search->count, sizeof(Candidate *));
    GyreStatus status = ranking != NULL && picked != NULL ? GYRE_OK : FAIL_MEMORY(error);
    Tally tally = {0};
    bool goes_on = true;
    for (int round = 1; status == GYRE_OK && goes_on; round++) {
        size_t before = tally.verified;
        size_t count = shortlist_more(search, step, ranking, picked);
        status = verify_candidates(search, picked, count, error);
        count_round(search, picked, count, &tally);
        bool is_rich = (tally.verified - before) * RICH_SHARE > step && tally.verified < top;
        bool is_spent = tally.has_match && tally.misses >= step - step / RICH_SHARE;
        goes_on = is_rich || (round < search->engine->settings.search.rounds && !is_spent);
    }
    free(ranking);
    free((void *)picked);
    return status;
}

static void search_free(Search *search) {
    for (size_t i = 0; i < search->count; i++) {
        comparison_free(&search->candidates[i].comparison);
    }
    free(search->candidates);
    readings_free(&search->readings);
    view_free(&search->view);
}

GyreStatus retrieve(const Collection *collection, Query *query, size_t top, Retrieval *retrieval,
                    GyreError *error) {
    *retrieval = (Retrieval){0};
    Search search = {.collection = collection,
                     .engine = collection->index->engine,
                     .catalog = collection->catalog,
                     .views = collection->index->views,
                     .query = query};
    GyreStatus status = read_query(&search, &query->analysis, error);
    status = status == GYRE_OK ? gather_candidates(&search, top, error) : status;
    status = status == GYRE_OK ? shortlist_and_verify(&search, top, error) : status;
    status = status == GYRE_OK ? look_again(&search, error) : status;
    status = status == GYRE_OK ? expand_hits(&search, top, error) : status;
    status = status == GYRE_OK ? rank_candidates(&search, top, retrieval, error) : status;
    status = status == GYRE_OK ? locate_hits(&search, retrieval, error) : status;
    search_free(&search);
    return status;
}

void retrieval_free(Retrieval *retrieval) {
    for (size_t i = 0; i < retrieval->count; i++) {
        comparison_free(&retrieval->items[i].comparison);
    }
    free(retrieval->items);
    *retrieval = (Retrieval){0};
}
