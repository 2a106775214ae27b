/* The second stage: transport matches the features, geometry says which matches count, and the solver prices
 * those. */
#include "base/error.h"
#include "base/memory.h"
#include "base/outcome.h"
#include "engine/matching/pricing.h"
#include "engine/search/stages.h"

#include <omp.h>
#include <stdlib.h>

/* Below this many images the word scores say too little about which reading to try. */
enum { FEW_IMAGES = 16 };

static bool is_worth_trying(const Search *search, ImageId image, ViewReading reading,
                            const Comparison *so_far) {
    ViewReading suggested = word_search_reading(&search->words, image);
    if (search->words.words[reading].scores == NULL || catalog_totals(search->catalog)->images < FEW_IMAGES) {
        return search->words.words[reading].scores != NULL;
    }
    /* The plain reading is the likeliest, so only a verified negative does without it. */
    return reading == suggested ||
           (reading == READ_PLAIN && !(so_far->verified && so_far->reading == READ_NEGATIVE));
}

static GyreStatus compare_candidate(const Search *search, Candidate *candidate, GyreError *error) {
    View view;
    GyreStatus status = search_load_view(search, candidate->image, &view, error);
    for (int reading = READINGS - 1; status == GYRE_OK && reading >= READ_PLAIN; reading--) {
        if (is_worth_trying(search, candidate->image, reading, &candidate->comparison)) {
            Comparison comparison;
            status = compare_unpriced(search->engine, SEARCH_SCREENED, &search->words.views[reading], &view,
                                      &comparison, error);
            comparison_keep_better(&candidate->comparison, &comparison);
        }
    }
    view_free(&view);
    return status;
}

GyreStatus verify_candidates(const Search *search, Candidate *const *candidates, size_t count,
                             GyreError *error) {
    Comparison **comparisons = array_new(count, sizeof(Comparison *));
    if (comparisons == NULL) {
        return FAIL_MEMORY(error);
    }
    Outcome outcome = {GYRE_OK, error};
#pragma omp parallel for schedule(dynamic) num_threads(search->engine->threads) if (!omp_in_parallel())
    for (size_t i = 0; i < count; i++) {
        GyreError own;
        comparisons[i] = &candidates[i]->comparison;
        outcome_record(&outcome, compare_candidate(search, candidates[i], &own), &own);
    }
    GyreStatus status = outcome_status(&outcome);
    status = status == GYRE_OK ? price_comparisons(search->engine, comparisons, count, error) : status;
    free((void *)comparisons);
    return status;
}
