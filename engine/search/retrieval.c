#include "engine/search/retrieval.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/outcome.h"
#include "base/ranking.h"
#include "engine/search/colour_vote.h"
#include "engine/search/probe.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

/* Colour is asked only about this many images, the best by their words. */
enum { POOL_SIZE = 2048 };

/* The search goes on down the list while one candidate in this many verifies. */
enum { RICH_SHARE = 4 };

/* Past this many images, each tenfold growth adds the preset's shortlist once more. */
static const double SMALL_COLLECTION = 2000;

/* Word scores are weighed so that they fall by at most this much from a tenth of this rank down to it. */
enum { CHANCE_RANK = 200 };
static const float CHANCE_FALL = 2;

static const Effort EXPANSION_EFFORT = {2, 1500000};
static const float EXPANSION_WEIGHT = 0.5F;

/* Short of verifying, each consistent match beyond those that chance gives is worth this many spreads. */
enum { CHANCE_SUPPORT = 4 };
static const float SUPPORT_WEIGHT = 0.5F;

typedef struct {
    size_t count;
    Ranked *members; /* image numbers, best first by their words */
    const Colour **colours;
    float *hue_distances;
    float *votes; /* of words and colour together */
    float *spare;
    float word_weight;
    Ranked *order; /* places in the pool */
    size_t shortlist_count;
    int *shortlist_places; /* for each member; -1 if it is not on the shortlist */
    Retrieved *shortlist;
} Pool;

static void pool_free(Pool *pool) {
    for (size_t i = 0; i < pool->shortlist_count; i++) {
        comparison_free(&pool->shortlist[i].comparison);
    }
    free(pool->members);
    free((void *)pool->colours);
    free(pool->hue_distances);
    free(pool->votes);
    free(pool->spare);
    free(pool->order);
    free(pool->shortlist_places);
    free(pool->shortlist);
}

/* The larger the collection, the higher its luckiest strangers score in words, and they would drown colour.
 */
static float weigh_words(const Pool *pool) {
    size_t rank = min_size(CHANCE_RANK, pool->count / 2);
    float fall = rank >= 10 ? pool->members[rank / 10].score - pool->members[rank].score : 0;
    return CHANCE_FALL / fmaxf(fall, CHANCE_FALL);
}

static GyreStatus fill_pool(const Probe *probe, size_t top, Pool *pool, GyreError *error) {
    size_t limit = catalog_limit(probe->catalog);
    size_t shortlist = (size_t)probe->engine->settings.search.shortlist;
    size_t size = min_size(limit, max_size(max_size(POOL_SIZE, top), shortlist));
    *pool = (Pool){.members = array_new(probe_ranking_room(size), sizeof(Ranked)),
                   .colours = array_new(size, sizeof(Colour *)),
                   .hue_distances = array_new(size, sizeof(float)),
                   .votes = array_new_zeroed(size, sizeof(float)),
                   .spare = array_new(size, sizeof(float)),
                   .order = array_new(size, sizeof(Ranked)),
                   .shortlist_places = array_new(size, sizeof(int)),
                   .shortlist = array_new(size, sizeof(Retrieved))};
    if (pool->members == NULL || pool->colours == NULL || pool->hue_distances == NULL ||
        pool->votes == NULL || pool->spare == NULL || pool->order == NULL || pool->shortlist_places == NULL ||
        pool->shortlist == NULL) {
        return FAIL_MEMORY(error);
    }

    pool->count = probe_rank(probe, size, pool->members);
    pool->word_weight = weigh_words(pool);
    for (size_t i = 0; i < pool->count; i++) {
        const ImageRecord *record;
        GyreStatus status = catalog_record(probe->catalog, pool->members[i].item, &record, error);
        if (status != GYRE_OK) {
            return status;
        }
        pool->colours[i] = &record->colour;
        pool->shortlist_places[i] = -1;
    }
    return GYRE_OK;
}

static GyreStatus cast_votes(const Probe *probe, const Colour *colour, Pool *pool, GyreError *error) {
    GyreStatus status =
        colour_vote(colour, pool->colours, pool->count, pool->spare, pool->hue_distances, error);
    for (size_t i = 0; status == GYRE_OK && i < pool->count; i++) {
        pool->votes[i] = pool->word_weight * pool->members[i].score +
                         (float)probe->engine->settings.search.colour_weight * pool->spare[i];
    }
    return status;
}

static void order_by_votes(Pool *pool, size_t wanted) {
    for (size_t i = 0; i < pool->count; i++) {
        pool->order[i] = (Ranked){pool->votes[i], (uint32_t)i};
    }
    ranking_sort(pool->order, pool->count, wanted);
}

static void put_on_shortlist(Pool *pool, size_t member) {
    if (pool->shortlist_places[member] < 0) {
        pool->shortlist_places[member] = (int)pool->shortlist_count;
        pool->shortlist[pool->shortlist_count++] = (Retrieved){.image = pool->members[member].item};
    }
}

/* Half the places go by words alone, so that colour never costs a grey or recoloured query its match. */
static void lengthen_shortlist(Pool *pool, size_t size) {
    size = min_size(size, pool->count);
    for (size_t i = 0; i < (size + 1) / 2 && pool->shortlist_count < size; i++) {
        put_on_shortlist(pool, i);
    }
    order_by_votes(pool, size);
    for (size_t i = 0; pool->shortlist_count < size; i++) {
        put_on_shortlist(pool, pool->order[i].item);
    }
}

static GyreStatus verify_from(const Probe *probe, Pool *pool, size_t first, GyreError *error) {
    Outcome outcome = {GYRE_OK, error};
#pragma omp parallel for schedule(dynamic) num_threads(probe->engine->threads) if (!omp_in_parallel())
    for (size_t i = first; i < pool->shortlist_count; i++) {
        GyreError own;
        Retrieved *candidate = &pool->shortlist[i];
        outcome_record(&outcome, probe_compare(probe, candidate->image, &candidate->comparison, &own), &own);
    }
    return outcome_status(&outcome);
}

static GyreStatus verify_shortlist(const Probe *probe, Pool *pool, size_t top, GyreError *error) {
    double growth = fmax((double)catalog_totals(probe->catalog)->images / SMALL_COLLECTION, 1);
    size_t step = (size_t)(probe->engine->settings.search.shortlist * (1 + log10(growth)));
    size_t verified = 0;
    GyreStatus status = GYRE_OK;
    for (bool is_rich = true; status == GYRE_OK && is_rich && verified < top;) {
        size_t first = pool->shortlist_count;
        size_t before = verified;
        lengthen_shortlist(pool, first + step);
        status = verify_from(probe, pool, first, error);
        for (size_t i = first; i < pool->shortlist_count; i++) {
            verified += pool->shortlist[i].comparison.verified;
        }
        is_rich = (verified - before) * RICH_SHARE > step;
    }
    return status;
}

static const Comparison *comparison_of(const Pool *pool, size_t member) {
    static const Comparison none = {0};
    return pool->shortlist_places[member] >= 0 ? &pool->shortlist[pool->shortlist_places[member]].comparison
                                               : &none;
}

/* What a verified hit finds is likely to show the same thing too. */
static GyreStatus expand_from(const Probe *probe, size_t member, float *gains, Pool *pool, GyreError *error) {
    Features features;
    float *scores = NULL;
    GyreStatus status = catalog_features(probe->catalog, pool->members[member].item, &features, error);
    if (status == GYRE_OK) {
        status = score_in_words(probe->catalog, &features, EXPANSION_EFFORT, &scores, &(Usual){0}, error);
    }
    if (status == GYRE_OK) {
        status = colour_vote(pool->colours[member], pool->colours, pool->count, pool->spare, NULL, error);
    }
    float colour_weight = (float)probe->engine->settings.search.colour_weight;
    for (size_t i = 0; status == GYRE_OK && i < pool->count; i++) {
        gains[i] = fmaxf(gains[i],
                         pool->word_weight * scores[pool->members[i].item] + colour_weight * pool->spare[i]);
    }
    free(scores);
    features_free(&features);
    return status;
}

static GyreStatus expand(const Probe *probe, Pool *pool, GyreError *error) {
    float *gains = array_new_zeroed(pool->count, sizeof *gains);
    GyreStatus status = gains != NULL ? GYRE_OK : FAIL_MEMORY(error);
    int left = probe->engine->settings.search.expansion;
    for (size_t i = 0; status == GYRE_OK && left > 0 && i < pool->count; i++) {
        const Comparison *comparison = comparison_of(pool, i);
        /* A copy of the query would find just what the query did. */
        bool is_copy = 2 * comparison->worth > probe->view.features.count;
        if (comparison->verified && !is_copy) {
            status = expand_from(probe, i, gains, pool, error);
            left--;
        }
    }
    for (size_t i = 0; status == GYRE_OK && i < pool->count; i++) {
        pool->votes[i] += EXPANSION_WEIGHT * gains[i];
    }
    free(gains);
    return status;
}

static float final_score(const Comparison *comparison, float vote) {
    if (comparison->verified) {
        return (float)(1 + comparison->worth);
    }
    vote += SUPPORT_WEIGHT * (float)max_int(comparison->support - CHANCE_SUPPORT, 0);
    return 0.5F + 0.499F * vote / (fabsf(vote) + 10);
}

static GyreStatus rank(Pool *pool, size_t top, Retrieval *retrieval, GyreError *error) {
    size_t count = min_size(top, pool->count);
    *retrieval = (Retrieval){array_new(count, sizeof(Retrieved)), 0};
    if (retrieval->items == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < pool->count; i++) {
        pool->votes[i] = final_score(comparison_of(pool, i), pool->votes[i]);
    }
    order_by_votes(pool, count);

    for (size_t i = 0; i < count; i++) {
        size_t member = pool->order[i].item;
        retrieval->items[retrieval->count++] =
            (Retrieved){pool->members[member].item, pool->votes[member], pool->hue_distances[member],
                        *comparison_of(pool, member)};
        if (pool->shortlist_places[member] >= 0) {
            pool->shortlist[pool->shortlist_places[member]].comparison = (Comparison){0};
        }
    }
    return GYRE_OK;
}

GyreStatus retrieve(const GyreEngine *engine, Catalog *catalog, Analysis *query, size_t top,
                    Retrieval *retrieval, GyreError *error) {
    *retrieval = (Retrieval){0};
    Effort effort = {engine->settings.search.words_each, SIZE_MAX};
    Probe probe;
    Pool pool = {0};
    GyreStatus status =
        probe_new(engine, catalog, &query->features, effort, engine->settings.search.mirrors, &probe, error);
    if (status == GYRE_OK) {
        status = fill_pool(&probe, top, &pool, error);
    }
    if (status == GYRE_OK) {
        status = cast_votes(&probe, &query->colour, &pool, error);
    }
    if (status == GYRE_OK) {
        status = verify_shortlist(&probe, &pool, top, error);
    }
    if (status == GYRE_OK) {
        status = expand(&probe, &pool, error);
    }
    if (status == GYRE_OK) {
        status = rank(&pool, top, retrieval, error);
    }
    pool_free(&pool);
    probe_free(&probe);
    return status;
}

void retrieval_free(Retrieval *retrieval) {
    for (size_t i = 0; i < retrieval->count; i++) {
        comparison_free(&retrieval->items[i].comparison);
    }
    free(retrieval->items);
    *retrieval = (Retrieval){0};
}
