/* Scores every image of one index file by the visual words that it shares with one image. Scores are counted
 * from what chance gives in that file, so they compare across files, whatever their vocabularies. */
#ifndef GYRE_ENGINE_SEARCH_WORD_SCORES_H
#define GYRE_ENGINE_SEARCH_WORD_SCORES_H

#include "engine/search/readings.h"
#include "index/catalog.h"

typedef struct {
    int words_each;    /* as inverted_file_score takes it */
    size_t budget;     /* likewise */
    int most_features; /* of each kind: the best ones */
} Effort;

/* A copy shares so many words with its original that a few of them give it away. */
#define COPY_EFFORT ((Effort){1, 300000, MAX_FEATURES})

typedef struct {
    Readings readings;
    Effort effort;
    size_t wanted;        /* hits */
    const bool *admitted; /* by image number: which may be hits; NULL for all */
} WordQuery;

typedef struct {
    ImageId image;
    float score;     /* in spreads above what chance gives */
    float agreement; /* of the oriented features, as from inverted_file_score: the other images do not move it
                      */
    uint8_t reading; /* the ViewReading that its words suggest, which those two are for */
    bool is_best_of_few; /* among the best of a file that is too small for its scores to be trusted */
} WordHit;

typedef struct {
    WordHit *items; /* best first */
    size_t count, capacity;
} WordHits;

/* The caller frees the items, also after a failure. */
GyreStatus word_scores_rank(const CatalogPart *part, const WordQuery *query, WordHits *hits,
                            GyreError *error);

#endif
