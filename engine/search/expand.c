/* Query expansion. A view that is too unlike the query to match it often matches one of its hits. So the
 * search walks on from hit to hit, the surest first, and every step costs some of the confidence. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/search/neighbours.h"
#include "engine/search/stages.h"

#include <math.h>
#include <stdlib.h>

/* Hits are followed this many at a time, whatever the number of threads, so that it does not change the
 * result. */
enum { HOPS_AT_ONCE = 2 };

/* Which of a hit's neighbours by words are matched with it: so many at most, from this word score on. */
typedef struct {
    int most;
    float least_score;
} LinkEffort;

/* All that follows hangs on the first hops, and a hard link may lie far down their lists. Later hops mostly
 * find what is known. */
enum { FIRST_HOPS = 4 };
static const LinkEffort FIRST_EFFORT = {24, 1}; /* for a hit that is quite sure */
static const LinkEffort LATER_EFFORT = {2, 3};

/* A hit is followed only above this. At 0.35 the hardest searches lost over 0.01 of their mAP. */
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
    size_t hop_count;
} Walk;

/* Hits that are followed together. */
typedef struct {
    size_t count;
    const Candidate *hits[HOPS_AT_ONCE]; /* until more candidates are added */
    float most_gains[HOPS_AT_ONCE];      /* the confidence that the surest link of each passes on */
    Neighbours neighbours[HOPS_AT_ONCE];
} Hops;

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

/* The surest that has not been followed, if there is one. */
static void add_hop(Walk *walk, Hops *hops) {
    const Search *search = walk->search;
    const Candidate *surest = NULL;
    float most = LEAST_FOLLOWED_CONFIDENCE;
    for (const Candidate *candidate = search->candidates; candidate < search->candidates + search->count;
         candidate++) {
        float confidence = confidence_of(search, candidate);
        if (confidence > most && !walk->is_followed[candidate->image] &&
            !search_is_copy(search, &candidate->comparison) && !candidate->comparison.is_pasted_mark) {
            surest = candidate;
            most = confidence;
        }
    }
    if (surest != NULL) {
        walk->is_followed[surest->image] = true;
        hops->hits[hops->count] = surest;
        hops->most_gains[hops->count++] = HOP_FACTOR * most;
    }
}

/* The answer is settled when it is full of images that are surer than any hop could still make another. */
static bool is_settled(const Walk *walk, size_t top, float most_gain) {
    size_t surer = 0;
    for (size_t i = 0; i < walk->search->count; i++) {
        const Candidate *candidate = &walk->search->candidates[i];
        surer += candidate->comparison.verified || candidate->reached >= most_gain;
    }
    return surer >= top;
}

/* What is found for a part of a hit is of no use to later searches, so that gets half. */
static LinkEffort link_effort(const Walk *walk, float most_gain, const HitRegion *region) {
    LinkEffort effort = LATER_EFFORT;
    if (walk->hop_count < FIRST_HOPS) {
        effort = FIRST_EFFORT;
        effort.most = (int)lroundf((float)effort.most * most_gain / HOP_FACTOR);
    }
    effort.most = region->is_part ? (effort.most + 1) / 2 : effort.most;
    return effort;
}

/* Matching is for those that could double their confidence. */
static void choose_links(const Walk *walk, float most_gain, Neighbours *neighbours) {
    LinkEffort effort = link_effort(walk, most_gain, &neighbours->region);
    int left = effort.most;
    for (size_t i = 0; left > 0 && i < neighbours->list->count; i++) {
        Ranked neighbour = neighbours->list->by_words[i];
        bool is_likely = neighbour.score > effort.least_score || neighbours->list->is_best_of_few[i];
        neighbours->is_wanted[i] = is_likely && 2 * confidence_in(walk, neighbour.item) < most_gain;
        left -= neighbours->is_wanted[i];
    }
}

static float link_confidence(const Neighbours *neighbours, size_t place) {
    const NeighbourList *list = neighbours->list;
    float geometry = neighbours->is_wanted[place] ? list->geometry_scores[place] : 0;
    float excess =
        fmaxf(WORD_WEIGHT * list->by_words[place].score + GEOMETRY_WEIGHT * geometry - CHANCE_LINK, 0);
    return excess / (excess + HALF_SURE_LINK);
}

static bool pass_on_confidence(Walk *walk, float most_gain, const Neighbours *neighbours) {
    Search *search = walk->search;
    const NeighbourList *list = neighbours->list;
    if (!array_reserve(&search->candidates, &search->capacity, search->count + list->count,
                       sizeof(Candidate))) {
        return false;
    }
    for (size_t i = 0; i < list->count; i++) {
        ImageId image = list->by_words[i].item;
        if (search->query->admitted != NULL && !search->query->admitted[image]) {
            continue;
        }
        if (walk->places[image] == 0) {
            search->candidates[search->count++] = (Candidate){.image = image};
            walk->places[image] = (uint32_t)search->count;
        }
        Candidate *candidate = &search->candidates[walk->places[image] - 1];
        candidate->reached = fmaxf(candidate->reached, most_gain * link_confidence(neighbours, i));
    }
    return true;
}

static GyreStatus take_hops(Walk *walk, Hops *hops, GyreError *error) {
    GyreStatus status = neighbours_find(walk->search, hops->hits, hops->count, hops->neighbours, error);
    for (size_t i = 0; status == GYRE_OK && i < hops->count; i++) {
        choose_links(walk, hops->most_gains[i], &hops->neighbours[i]);
    }
    status =
        status == GYRE_OK ? neighbours_match(walk->search, hops->neighbours, hops->count, error) : status;
    for (size_t i = 0; i < hops->count; i++) {
        if (status == GYRE_OK && !pass_on_confidence(walk, hops->most_gains[i], &hops->neighbours[i])) {
            status = FAIL_MEMORY(error);
        }
        neighbours_free(&hops->neighbours[i]);
    }
    return status;
}

GyreStatus expand_hits(Search *search, size_t top, GyreError *error) {
    size_t limit = catalog_limit(search->catalog);
    Walk walk = {search, array_new_zeroed(limit, sizeof(uint32_t)), array_new_zeroed(limit, sizeof(bool)), 0};
    GyreStatus status = walk.places != NULL && walk.is_followed != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == GYRE_OK && i < search->count; i++) {
        walk.places[search->candidates[i].image] = (uint32_t)i + 1;
    }
    size_t most_hops = (size_t)search->engine->settings.search.expansion;
    while (status == GYRE_OK && walk.hop_count < most_hops) {
        Hops hops = {0};
        for (size_t i = 0; i < min_size(most_hops - walk.hop_count, HOPS_AT_ONCE); i++) {
            add_hop(&walk, &hops);
        }
        if (hops.count == 0 || is_settled(&walk, top, hops.most_gains[0])) {
            break;
        }
        status = take_hops(&walk, &hops, error);
        walk.hop_count += hops.count;
    }
    free(walk.places);
    free(walk.is_followed);
    return status;
}
