/* The first stage: words and colour choose the candidates that are worth matching. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/search/colour_vote.h"
#include "engine/search/stages.h"

#include <math.h>
#include <stdlib.h>

/* Colour is asked only about this many images, the best by their words. */
enum { MOST_CANDIDATES = 2048 };

/* One place in this many on the shortlist goes by words and colour together. */
enum { COLOUR_SHARE = 4 };

/* Word scores are weighed so that they fall by at most this much from a tenth of this rank down to it. */
enum { CHANCE_RANK = 200 };
static const float CHANCE_FALL = 2;

/* A grey query, as from a night camera or an old print, says little of the colours of its subject. */
static const float GREY_WEIGHT = 0.4F;

/* The larger the collection, the higher the best scores that unrelated images reach by chance, and they would
 * drown colour. */
static float weigh_words(const WordHit *ranking, size_t count) {
    size_t rank = min_size(CHANCE_RANK, count / 2);
    float fall = rank >= 10 ? ranking[rank / 10].score - ranking[rank].score : 0;
    return CHANCE_FALL / fmaxf(fall, CHANCE_FALL);
}

static GyreStatus add_colour_scores(Search *search, GyreError *error) {
    const Colour *own = &search->query->analysis.colour;
    float weight =
        (float)search->engine->settings.search.colour_weight * (colour_is_grey(own) ? GREY_WEIGHT : 1);
    const Colour **colours = array_new(search->count, sizeof(Colour *));
    float *votes = array_new(search->count, sizeof *votes);
    GyreStatus status = colours != NULL && votes != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == GYRE_OK && i < search->count; i++) {
        const ImageRecord *record;
        status = catalog_record(search->catalog, search->candidates[i].image, &record, error);
        colours[i] = status == GYRE_OK ? &record->colour : NULL;
    }
    status = status == GYRE_OK ? colour_vote(own, colours, search->count, votes, error) : status;
    for (size_t i = 0; status == GYRE_OK && i < search->count; i++) {
        search->candidates[i].colour_score = weight * votes[i];
    }
    free((void *)colours);
    free(votes);
    return status;
}

GyreStatus gather_candidates(Search *search, size_t top, GyreError *error) {
    const Settings *settings = &search->engine->settings;
    size_t wanted = max_size(max_size(MOST_CANDIDATES, top), (size_t)settings->search.shortlist);
    WordQuery query = {search->readings,
                       {settings->search.words_each, SIZE_MAX, MAX_FEATURES},
                       min_size(wanted, catalog_limit(search->catalog)),
                       search->query->admitted};
    WordHits hits;
    GyreStatus status = word_search(search->collection, &query, 1, &hits, error);
    if (status == GYRE_OK &&
        !array_reserve(&search->candidates, &search->capacity, hits.count + 1, sizeof(Candidate))) {
        status = FAIL_MEMORY(error);
    }
    search->count = status == GYRE_OK ? hits.count : 0;
    float weight = weigh_words(hits.items, search->count);
    for (size_t i = 0; i < search->count; i++) {
        const WordHit *hit = &hits.items[i];
        search->candidates[i] = (Candidate){.image = hit->image,
                                            .word_score = weight * hit->score,
                                            .reading = hit->reading,
                                            .is_best_of_few = hit->is_best_of_few};
    }
    free(hits.items);
    return status == GYRE_OK ? add_colour_scores(search, error) : status;
}

/* Most places go by words alone, so that colour never costs a grey or recoloured query its match. */
size_t shortlist_more(Search *search, size_t wanted, Ranked *ranking, Candidate **picked) {
    size_t count = 0;
    size_t waiting = 0;
    for (size_t i = 0; i < search->count; i++) {
        Candidate *candidate = &search->candidates[i];
        if (!candidate->is_shortlisted &&
            (count < wanted - wanted / COLOUR_SHARE || candidate->is_best_of_few)) {
            wanted += count >= wanted - wanted / COLOUR_SHARE;
            picked[count++] = candidate;
        } else if (!candidate->is_shortlisted) {
            ranking[waiting++] = (Ranked){candidate->word_score + candidate->colour_score, (uint32_t)i};
        }
    }
    size_t by_colour = min_size(wanted - min_size(count, wanted), waiting);
    ranking_sort(ranking, waiting, by_colour);
    for (size_t i = 0; i < by_colour; i++) {
        picked[count++] = &search->candidates[ranking[i].item];
    }
    for (size_t i = 0; i < count; i++) {
        picked[i]->is_shortlisted = true;
    }
    return count;
}
