/* Query expansion. A view that is too unlike the query to match it often matches one of its hits. So the
 * search walks on from hit to hit, the surest first, and every step costs some of the confidence. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/outcome.h"
#include "engine/search/neighbours.h"
#include "engine/search/stages.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

/* Hits are followed this many at a time, whatever the number of threads, so that it does not change the
 * result. */
enum { HOPS_AT_ONCE = 2 };

/* A hit's neighbours by words are matched with it, up to this many, and from this word score on. What is
 * found for a part of a hit is of no use to later searches, so that gets fewer. */
enum { MATCHED_NEIGHBOURS = 8, MATCHED_FOR_A_PART = 3 };
static const float LEAST_MATCHED_SCORE = 3;

static const float LEAST_FOLLOWED_CONFIDENCE = 0.2F;

/* The surest link passes on this share of a hit's confidence. */
static const float HOP_FACTOR = 0.8F;

/* A link's strength is a weighted sum of the two scores. Chance gives so much of it, and so much more is half
 * sure. */
static const float WORD_WEIGHT = 0.5F;
static const float GEOMETRY_WEIGHT = 2;
static const float CHANCE_LINK = 4;
static const float HALF_SURE_LINK = 10;

typedef struct {
    Search *search;
    uint32_t *places;  /* for each image number, 1 + its place among the candidates, or 0 */
    bool *is_followed; /* by image number */
} Walk;

typedef struct {
    const Candidate *from;
    float confidence;
    size_t count;
    Ranked gains[NEIGHBOURS]; /* image numbers, each with the confidence that this hop gives it */
} Hop;

static float confidence_of(const Search *search, const Candidate *candidate) {
    return fmaxf(search_confidence(candidate->word_score +
                                   search_geometry_score(&search->view, &candidate->comparison)),
                 candidate->reached);
}

static float confidence_in(const Walk *walk, ImageId image) {
    const Candidate *candidate =
        walk->places[image] > 0 ? &walk->search->candidates[walk->places[image] - 1] : NULL;
    return candidate == NULL                ? 0
           : candidate->comparison.verified ? 1
                                            : confidence_of(walk->search, candidate);
}

static bool choose_hop(Walk *walk, Hop *hop) {
    const Search *search = walk->search;
    *hop = (Hop){.confidence = LEAST_FOLLOWED_CONFIDENCE};
    for (const Candidate *candidate = search->candidates; candidate < search->candidates + search->count;
         candidate++) {
        float confidence = confidence_of(search, candidate);
        if (confidence > hop->confidence && !walk->is_followed[candidate->image] &&
            !search_is_copy(search, &candidate->comparison) && !candidate->comparison.is_pasted_mark) {
            *hop = (Hop){.from = candidate, .confidence = confidence};
        }
    }
    if (hop->from != NULL) {
        walk->is_followed[hop->from->image] = true;
    }
    return hop->from != NULL;
}

static GyreStatus take_hop(const Walk *walk, Hop *hop, GyreError *error) {
    Neighbours neighbours;
    GyreStatus status = neighbours_open(walk->search, hop->from, &neighbours, error);
    hop->count = status == GYRE_OK ? neighbours.list->count : 0;
    float most = HOP_FACTOR * hop->confidence;
    int left = neighbours.is_held ? MATCHED_FOR_A_PART : MATCHED_NEIGHBOURS;
    for (size_t i = 0; status == GYRE_OK && i < hop->count; i++) {
        Ranked neighbour = neighbours.list->by_words[i];
        float geometry = 0;
        /* Matching is for those that stand to gain much. */
        if (left > 0 && neighbour.score > LEAST_MATCHED_SCORE &&
            2 * confidence_in(walk, neighbour.item) < most) {
            status = neighbours_match(&neighbours, i, &geometry, error);
            left--;
        }
        float excess = fmaxf(WORD_WEIGHT * neighbour.score + GEOMETRY_WEIGHT * geometry - CHANCE_LINK, 0);
        hop->gains[i] = (Ranked){most * excess / (excess + HALF_SURE_LINK), neighbour.item};
    }
    neighbours_close(&neighbours);
    return status;
}

static bool record_hop(Walk *walk, const Hop *hop) {
    Search *search = walk->search;
    if (!array_reserve(&search->candidates, &search->capacity, search->count + hop->count,
                       sizeof(Candidate))) {
        return false;
    }
    for (const Ranked *gain = hop->gains; gain < hop->gains + hop->count; gain++) {
        if (search->query->admitted != NULL && !search->query->admitted[gain->item]) {
            continue;
        }
        if (walk->places[gain->item] == 0) {
            search->candidates[search->count++] = (Candidate){.image = gain->item};
            walk->places[gain->item] = (uint32_t)search->count;
        }
        Candidate *candidate = &search->candidates[walk->places[gain->item] - 1];
        candidate->reached = fmaxf(candidate->reached, gain->score);
    }
    return true;
}

static GyreStatus take_hops(Walk *walk, Hop *hops, int count, GyreError *error) {
    Outcome outcome = {GYRE_OK, error};
#pragma omp parallel for num_threads(walk->search->engine->threads) if (!omp_in_parallel())
    for (int i = 0; i < count; i++) {
        GyreError own;
        outcome_record(&outcome, take_hop(walk, &hops[i], &own), &own);
    }
    GyreStatus status = outcome_status(&outcome);
    for (int i = 0; status == GYRE_OK && i < count; i++) {
        status = record_hop(walk, &hops[i]) ? GYRE_OK : FAIL_MEMORY(error);
    }
    return status;
}

GyreStatus expand_hits(Search *search, GyreError *error) {
    size_t limit = catalog_limit(search->catalog);
    Walk walk = {search, array_new_zeroed(limit, sizeof(uint32_t)), array_new_zeroed(limit, sizeof(bool))};
    GyreStatus status = walk.places != NULL && walk.is_followed != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == GYRE_OK && i < search->count; i++) {
        walk.places[search->candidates[i].image] = (uint32_t)i + 1;
    }
    int left = search->engine->settings.search.expansion;
    for (int count = 1; status == GYRE_OK && count > 0; left -= count) {
        Hop hops[HOPS_AT_ONCE];
        count = 0;
        while (count < min_int(left, HOPS_AT_ONCE) && choose_hop(&walk, &hops[count])) {
            count++;
        }
        status = take_hops(&walk, hops, count, error);
    }
    free(walk.places);
    free(walk.is_followed);
    return status;
}
