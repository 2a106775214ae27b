#include "engine/search/word_search.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/search/spread.h"

#include <math.h>
#include <stdlib.h>

_Static_assert((int)CATALOG_SAMPLES <= (int)SPREAD_SAMPLES, "a spread takes all of the catalog's sample");

/* Mirror images are rare, and much in the world is nearly symmetric. So a mirrored score must pass the plain
 * one by a factor, and by some spreads more. */
static const float MIRROR_FACTOR = 1.5F;
static const float HANDICAPS[READINGS] = {[READ_MIRRORED] = 3, [READ_NEGATIVE] = 1.25F};

/* In a large collection, chance alone passes any number of spreads, but not this agreement. */
static const float MIRROR_AGREEMENT = 0.008F;

/* The two kinds go together in part, so the sum of their scores spreads this much by chance. */
static const float SUM_SPREAD = 1.6F;

/* A turned picture scores by its oriented features alone, less this. */
static const float TURNED_HANDICAP = 1.5F;

/* By chance, an image's agreement grows as the root of its number of words. This share of that is taken away:
 * with all of it, images with few words would gain too much from luck. */
static const float LENGTH_BIAS = 0.5F;

static const float LEAST_WORD_SPREAD = 1e-5F;

static bool has_words(float norm) {
    return norm > 0 && norm < 1;
}

/* The two arrays may be one. */
static void standardise(const Catalog *catalog, FeatureKind kind, const float *agreements, float *scores) {
    const float *norms = catalog_norms(catalog, kind);
    const ImageId *images;
    size_t sample_count = catalog_sample(catalog, &images);
    float sample[CATALOG_SAMPLES];
    ImageId taken[CATALOG_SAMPLES];
    size_t count = 0;
    for (size_t i = 0; i < sample_count; i++) {
        if (has_words(norms[images[i]])) {
            taken[count] = images[i];
            sample[count++] = agreements[images[i]] * norms[images[i]];
        }
    }
    float slope = LENGTH_BIAS * spread_of(sample, count, 0).median;
    for (size_t i = 0; i < count; i++) {
        sample[i] = agreements[taken[i]] - slope / norms[taken[i]];
    }
    Spread chance = spread_of(sample, count, LEAST_WORD_SPREAD);
    for (size_t image = 0; image < catalog_limit(catalog); image++) {
        float expected = slope / max_float(norms[image], 1e-6F) + chance.median;
        scores[image] = norms[image] > 0 ? (agreements[image] - expected) * (1 / chance.spread) : 0;
    }
}

static GyreStatus score_kind(Catalog *catalog, const View *view, FeatureKind kind, Effort effort,
                             float *agreements, float *scores, GyreError *error) {
    Features features = view_features(view, kind);
    features.count = min_int(features.count, effort.most_features);
    GyreStatus status =
        catalog_score(catalog, &features, kind, effort.words_each, effort.budget, agreements, error);
    if (status == GYRE_OK) {
        standardise(catalog, kind, agreements, scores);
    }
    return status;
}

static GyreStatus add_upright_scores(Catalog *catalog, const View *view, Effort effort, float *scores,
                                     GyreError *error) {
    const float *norms = catalog_norms(catalog, FEATURES_UPRIGHT);
    size_t limit = catalog_limit(catalog);
    float *upright = array_new(limit, sizeof *upright);
    GyreStatus status = upright != NULL
                            ? score_kind(catalog, view, FEATURES_UPRIGHT, effort, upright, upright, error)
                            : FAIL_MEMORY(error);
    for (size_t image = 0; status == GYRE_OK && image < limit; image++) {
        float both =
            max_float((scores[image] + upright[image]) * (1 / SUM_SPREAD), scores[image] - TURNED_HANDICAP);
        scores[image] = has_words(norms[image]) ? both : scores[image];
    }
    free(upright);
    return status;
}

static GyreStatus score_view(Catalog *catalog, const View *view, Effort effort, WordScores *words,
                             GyreError *error) {
    *words = (WordScores){array_new(catalog_limit(catalog), sizeof(float)),
                          array_new(catalog_limit(catalog), sizeof(float))};
    GyreStatus status =
        words->scores != NULL && words->agreements != NULL
            ? score_kind(catalog, view, FEATURES_ORIENTED, effort, words->agreements, words->scores, error)
            : FAIL_MEMORY(error);
    return status == GYRE_OK && view->upright_count > 0
               ? add_upright_scores(catalog, view, effort, words->scores, error)
               : status;
}

GyreStatus word_search_run(CpuLevel level, Catalog *catalog, const View *view, Effort effort,
                           unsigned readings, WordSearch *search, GyreError *error) {
    *search = (WordSearch){.catalog = catalog, .views[READ_PLAIN] = *view};
    GyreStatus status = score_view(catalog, view, effort, &search->words[READ_PLAIN], error);
    for (ViewReading reading = READ_MIRRORED; status == GYRE_OK && reading < READINGS; reading++) {
        if ((readings & 1U << reading) != 0) {
            status = view_read_as(level, view, reading, &search->views[reading], error);
            status = status == GYRE_OK ? score_view(catalog, &search->views[reading],
                                                    reading == READ_MIRRORED ? COPY_EFFORT : effort,
                                                    &search->words[reading], error)
                                       : status;
        }
    }
    return status;
}

void word_search_free(WordSearch *search) {
    for (ViewReading reading = 0; reading < READINGS; reading++) {
        free(search->words[reading].scores);
        free(search->words[reading].agreements);
        if (reading != READ_PLAIN) {
            view_free(&search->views[reading]);
        }
    }
}

static inline float score_as(const WordSearch *search, ViewReading reading, size_t image) {
    const float *scores = search->words[reading].scores;
    return scores != NULL ? scores[image] - HANDICAPS[reading] : -INFINITY;
}

ViewReading word_search_reading(const WordSearch *search, size_t image) {
    float plain = score_as(search, READ_PLAIN, image);
    float negative = score_as(search, READ_NEGATIVE, image);
    float mirrored = score_as(search, READ_MIRRORED, image);
    if (mirrored > max_float(MIRROR_FACTOR * max_float(plain, 0), negative) &&
        search->words[READ_MIRRORED].agreements[image] >= MIRROR_AGREEMENT) {
        return READ_MIRRORED;
    }
    return negative > plain ? READ_NEGATIVE : READ_PLAIN;
}

float word_search_score(const WordSearch *search, size_t image) {
    return score_as(search, word_search_reading(search, image), image);
}

size_t word_search_rank(const WordSearch *search, size_t wanted, Ranked *ranking) {
    size_t limit = catalog_limit(search->catalog);
    size_t count = 0;
    float least = -INFINITY;
    for (size_t image = 0; image < limit; image++) {
        float most =
            max_float(score_as(search, READ_PLAIN, image), max_float(score_as(search, READ_MIRRORED, image),
                                                                     score_as(search, READ_NEGATIVE, image)));
        if (most > least && catalog_has(search->catalog, image) &&
            (search->admitted == NULL || search->admitted[image])) {
            ranking[count++] = (Ranked){word_search_score(search, image), (uint32_t)image};
        }
        /* Pruning now and then lets most images go by on one comparison. */
        if (count == word_search_ranking_room(wanted)) {
            ranking_sort(ranking, count, wanted + 1);
            least = ranking[wanted].score;
            count = wanted;
        }
    }
    ranking_sort(ranking, count, wanted);
    return min_size(count, wanted);
}
