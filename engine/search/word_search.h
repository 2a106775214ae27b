/* Scores every indexed image by the visual words that it shares with one image. */
#ifndef GYRE_ENGINE_SEARCH_WORD_SEARCH_H
#define GYRE_ENGINE_SEARCH_WORD_SEARCH_H

#include "base/ranking.h"
#include "engine/engine.h"
#include "engine/matching/view.h"

typedef struct {
    int words_each;    /* as catalog_score takes it */
    size_t budget;     /* likewise */
    int most_features; /* of each kind: the best ones */
} Effort;

/* A copy shares so many words with its original that a few of them give it away. */
#define COPY_EFFORT ((Effort){1, 300000, MAX_FEATURES})

/* Sets of readings. The plain one is always searched for. */
enum { WITH_MIRRORED = 1 << READ_MIRRORED, WITH_NEGATIVE = 1 << READ_NEGATIVE };

/* Each array has a number for every image number. */
typedef struct {
    float *scores;     /* in spreads above what chance gives */
    float *agreements; /* of the oriented features, as from catalog_score: the rest of the collection does not
                          move them */
} WordScores;

typedef struct {
    Catalog *catalog;
    View views[READINGS];       /* the plain one is borrowed */
    WordScores words[READINGS]; /* NULL for a reading that is not searched for */
    const bool *admitted; /* by image number: which word_search_rank may give; NULL, as at first, for all */
} WordSearch;

/* Free the search also after a failure. */
GyreStatus word_search_run(CpuLevel level, Catalog *catalog, const View *view, Effort effort,
                           unsigned readings, WordSearch *search, GyreError *error);
void word_search_free(WordSearch *search);

/* The reading that an image's words suggest, and its score in that one. */
ViewReading word_search_reading(const WordSearch *search, size_t image);
float word_search_score(const WordSearch *search, size_t image);

static inline float word_search_agreement(const WordSearch *search, size_t image) {
    return search->words[word_search_reading(search, image)].agreements[image];
}

/* The `wanted` best images by their score, best first, at the start of `ranking`. Returns how many there are.
 */
size_t word_search_rank(const WordSearch *search, size_t wanted, Ranked *ranking);

static inline size_t word_search_ranking_room(size_t wanted) {
    return 4 * wanted + 64;
}

#endif
