/* The last word on the order: verified hits by what transport says that their inliers are worth, then the
 * others. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/search/colour_vote.h"
#include "engine/search/stages.h"

#include <math.h>
#include <stdlib.h>

/* In spreads, for a candidate that expansion is sure of. */
static const float REACHED_WEIGHT = 60;

static float score_of(const Search *search, const Candidate *candidate) {
    if (candidate->comparison.verified) {
        return (float)(1 + candidate->comparison.score);
    }
    float score = candidate->word_score + candidate->colour_score +
                  search_geometry_score(&search->view, &candidate->comparison) +
                  REACHED_WEIGHT * candidate->reached;
    return 0.5F + 0.499F * score / (fabsf(score) + 10);
}

static GyreStatus take_candidate(const Search *search, Candidate *candidate, float score, Retrieved *hit,
                                 GyreError *error) {
    *hit = (Retrieved){.image = candidate->image, .score = score, .comparison = candidate->comparison};
    candidate->comparison = (Comparison){0};
    const ImageRecord *record;
    GyreStatus status = catalog_record(search->catalog, hit->image, &record, error);
    return status == GYRE_OK
               ? colour_hue_distances(&search->query->analysis.colour, (const Colour *[]){&record->colour}, 1,
                                      &hit->hue_distance, error)
               : status;
}

GyreStatus rank_candidates(Search *search, size_t top, Retrieval *retrieval, GyreError *error) {
    size_t count = min_size(top, search->count);
    Ranked *ranking = array_new(search->count, sizeof *ranking);
    *retrieval = (Retrieval){array_new(count, sizeof(Retrieved)), 0};
    if (ranking == NULL || retrieval->items == NULL) {
        free(ranking);
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < search->count; i++) {
        ranking[i] = (Ranked){score_of(search, &search->candidates[i]), (uint32_t)i};
    }
    ranking_sort(ranking, search->count, count);
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        status = take_candidate(search, &search->candidates[ranking[i].item], ranking[i].score,
                                &retrieval->items[retrieval->count++], error);
    }
    free(ranking);
    return status;
}
