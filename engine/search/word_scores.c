#include "engine/search/word_scores.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/ranking.h"
#include "engine/search/spread.h"

#include <math.h>
#include <stdlib.h>

_Static_assert((int)INVERTED_FILE_SAMPLES <= (int)SPREAD_SAMPLES, "a spread takes all of the sample");

/* Mirror images are rare, and much in the world is nearly symmetric. So a mirrored score must pass the plain
 * one by a factor, and by some spreads more. */
static const float MIRROR_FACTOR = 1.5F;
static const float HANDICAPS[READINGS] = {[READ_MIRRORED] = 3, [READ_NEGATIVE] = 1.25F};

/* In a large collection, chance alone passes any number of spreads, but not this agreement. */
static const float MIRROR_AGREEMENT = 0.008F;

/* In postings. Negatives are rare, and must not double the work of every search in a large collection. */
enum { NEGATIVE_BUDGET = 750000 };

/* The two kinds go together in part, so the sum of their scores spreads this much by chance. */
static const float SUM_SPREAD = 1.6F;

/* A turned picture scores by its oriented features alone, less this. */
static const float TURNED_HANDICAP = 1.5F;

/* By chance, an image's agreement grows as the root of its number of words. This share of that is taken away:
 * with all of it, images with few words would gain too much from luck. */
static const float LENGTH_BIAS = 0.5F;

static const float LEAST_WORD_SPREAD = 1e-5F;

/* Among fewer images the matches themselves widen the spread, so scores do not compare with another file's.
 */
enum { FEW_FOR_A_SPREAD = 64, BEST_OF_FEW = 3 };

/* Each array has a number for every image number of one file. */
typedef struct {
    float *scores, *agreements; /* as in WordHit; NULL for a reading that is not searched for */
} WordScores;

static float agreement_of(const WordScores *words, size_t image) {
    return words->agreements != NULL ? words->agreements[image] : 0;
}

static bool has_words(float norm) {
    return norm > 0 && norm < 1;
}

/* The two arrays may be one. */
static void standardise(const InvertedFile *file, FeatureKind kind, const float *agreements, float weight,
                        float *scores) {
    const float *norms = inverted_file_norms(file, kind);
    const ImageId *images;
    size_t sample_count = inverted_file_sample(file, &images);
    float sample[INVERTED_FILE_SAMPLES];
    ImageId taken[INVERTED_FILE_SAMPLES];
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
    for (size_t image = 0; image < inverted_file_limit(file); image++) {
        float expected = slope / max_float(norms[image], 1e-6F) + chance.median;
        scores[image] = norms[image] > 0 ? (agreements[image] - expected) * (weight / chance.spread) : 0;
    }
}

static GyreStatus score_kind(InvertedFile *file, const View *view, FeatureKind kind, Effort plain,
                             float *agreements, float *scores, GyreError *error) {
    Effort effort = view->reading == READ_MIRRORED ? COPY_EFFORT : plain;
    effort.budget = view->reading == READ_NEGATIVE ? min_size(plain.budget, NEGATIVE_BUDGET) : effort.budget;
    Features features = view_features(view, kind);
    float share = 1;
    features.count = min_int(features.count, effort.most_features);
    GyreStatus status = inverted_file_score(file, &features, kind, effort.words_each, effort.budget,
                                            agreements, &share, error);
    if (status == GYRE_OK) {
        /* With fewer words chance gives wilder scores, and those would crowd plain hits off the shortlist. */
        standardise(file, kind, agreements, view->reading == READ_NEGATIVE ? cbrtf(share) : 1, scores);
    }
    return status;
}

static GyreStatus add_upright_scores(InvertedFile *file, const View *view, Effort effort, float *scores,
                                     GyreError *error) {
    const float *norms = inverted_file_norms(file, FEATURES_UPRIGHT);
    size_t limit = inverted_file_limit(file);
    float *upright = array_new(limit, sizeof *upright);
    GyreStatus status = upright != NULL
                            ? score_kind(file, view, FEATURES_UPRIGHT, effort, upright, upright, error)
                            : FAIL_MEMORY(error);
    for (size_t image = 0; status == GYRE_OK && image < limit; image++) {
        float both =
            max_float((scores[image] + upright[image]) * (1 / SUM_SPREAD), scores[image] - TURNED_HANDICAP);
        scores[image] = has_words(norms[image]) ? both : scores[image];
    }
    free(upright);
    return status;
}

static GyreStatus score_view(InvertedFile *file, const View *view, Effort effort, WordScores *words,
                             GyreError *error) {
    *words = (WordScores){array_new(inverted_file_limit(file), sizeof(float)),
                          array_new(inverted_file_limit(file), sizeof(float))};
    GyreStatus status =
        words->scores != NULL && words->agreements != NULL
            ? score_kind(file, view, FEATURES_ORIENTED, effort, words->agreements, words->scores, error)
            : FAIL_MEMORY(error);
    return status == GYRE_OK && view->upright_count > 0
               ? add_upright_scores(file, view, effort, words->scores, error)
               : status;
}

static inline float score_as(const WordScores *words, ViewReading reading, size_t image) {
    const float *scores = words[reading].scores;
    return scores != NULL ? scores[image] - HANDICAPS[reading] : -INFINITY;
}

static ViewReading suggested_reading(const WordScores *words, size_t image) {
    float plain = score_as(words, READ_PLAIN, image);
    float negative = score_as(words, READ_NEGATIVE, image);
    float mirrored = score_as(words, READ_MIRRORED, image);
    if (mirrored > max_float(MIRROR_FACTOR * max_float(plain, 0), negative) &&
        agreement_of(&words[READ_MIRRORED], image) >= MIRROR_AGREEMENT) {
        return READ_MIRRORED;
    }
    return negative > plain ? READ_NEGATIVE : READ_PLAIN;
}

static size_t ranking_room(size_t wanted) {
    return 4 * wanted + 64;
}

/* Leaves the best at the start of `ranking`, and returns how many there are. */
static size_t rank_images(const CatalogPart *part, const WordScores *words, const bool *admitted,
                          size_t wanted, Ranked *ranking) {
    const float *norms = inverted_file_norms(part->inverted_file, FEATURES_ORIENTED);
    size_t limit = inverted_file_limit(part->inverted_file);
    size_t count = 0;
    float least = -INFINITY;
    for (size_t image = 0; image < limit; image++) {
        float most =
            max_float(score_as(words, READ_PLAIN, image), max_float(score_as(words, READ_MIRRORED, image),
                                                                    score_as(words, READ_NEGATIVE, image)));
        if (most > least && norms[image] > 0 &&
            (admitted == NULL || admitted[part->first + image * part->stride])) {
            ranking[count++] =
                (Ranked){score_as(words, suggested_reading(words, image), image), (uint32_t)image};
        }
        /* Pruning now and then lets most images go by on one comparison. */
        if (count == ranking_room(wanted)) {
            ranking_sort(ranking, count, wanted + 1);
            least = ranking[wanted].score;
            count = wanted;
        }
    }
    ranking_sort(ranking, count, wanted);
    return min_size(count, wanted);
}

static GyreStatus take_best(const CatalogPart *part, const WordScores *words, const WordQuery *query,
                            WordHits *hits, GyreError *error) {
    size_t wanted = min_size(query->wanted, inverted_file_limit(part->inverted_file));
    Ranked *ranking = array_new(ranking_room(wanted), sizeof *ranking);
    if (ranking == NULL || !array_reserve(&hits->items, &hits->capacity, wanted, sizeof(WordHit))) {
        free(ranking);
        return FAIL_MEMORY(error);
    }
    hits->count = rank_images(part, words, query->admitted, wanted, ranking);
    for (size_t i = 0; i < hits->count; i++) {
        ImageId image = ranking[i].item;
        ViewReading reading = suggested_reading(words, image);
        hits->items[i] = (WordHit){part->first + image * part->stride, ranking[i].score,
                                   agreement_of(&words[reading], image), (uint8_t)reading,
                                   part->image_count < FEW_FOR_A_SPREAD && i < BEST_OF_FEW};
    }
    free(ranking);
    return GYRE_OK;
}

GyreStatus word_scores_rank(const CatalogPart *part, const WordQuery *query, WordHits *hits,
                            GyreError *error) {
    *hits = (WordHits){0};
    WordScores words[READINGS] = {0};
    GyreStatus status = GYRE_OK;
    for (ViewReading reading = 0; status == GYRE_OK && reading < READINGS; reading++) {
        if (readings_have(&query->readings, reading)) {
            status = score_view(part->inverted_file, &query->readings.views[reading], query->effort,
                                &words[reading], error);
        }
    }
    status = status == GYRE_OK ? take_best(part, words, query, hits, error) : status;
    for (ViewReading reading = 0; reading < READINGS; reading++) {
        free(words[reading].scores);
        free(words[reading].agreements);
    }
    return status;
}
