/* An image that is being searched for: as it is and mirrored, with every indexed image's score in words. */
#ifndef GYRE_ENGINE_SEARCH_PROBE_H
#define GYRE_ENGINE_SEARCH_PROBE_H

#include "base/ranking.h"
#include "engine/matching/comparison.h"

/* As catalog_score takes them. */
typedef struct {
    int words_each;
    size_t budget;
} Effort;

/* A copy shares so many words with its original that a few of them give it away. */
#define COPY_EFFORT ((Effort){1, 300000})

/* The middle of some scores and their spread about it, neither moved by a few true matches. */
typedef struct {
    float centre, spread;
} Usual;

typedef struct {
    const GyreEngine *engine;
    Catalog *catalog;
    View view, mirrored;
    bool mirrors;
    float *scores, *mirrored_scores; /* by image number, in spreads above the usual */
    Usual usual;
    float least_mirrored; /* a lower mirrored score is chance */
} Probe;

/* Takes over the features, also on failure. Free the probe in either case. */
GyreStatus probe_new(const GyreEngine *engine, Catalog *catalog, Features *features, Effort effort,
                     bool mirrors, Probe *probe, GyreError *error);
void probe_free(Probe *probe);

/* The `wanted` best images by their score, best first, at the start of `ranking`. Returns how many there are.
 */
size_t probe_rank(const Probe *probe, size_t wanted, Ranked *ranking);

static inline size_t probe_ranking_room(size_t wanted) {
    return 4 * wanted + 64;
}

/* A score back on the scale of catalog_score, which the rest of the collection does not move. */
static inline float probe_agreement(const Probe *probe, float score) {
    return probe->usual.centre + score * probe->usual.spread;
}

/* Compares it with an indexed image; mirrored too, if the words suggest that. */
GyreStatus probe_compare(const Probe *probe, ImageId image, Comparison *comparison, GyreError *error);

/* Scores the images in words, and puts them on the scale of `scores`. The caller frees them. */
GyreStatus score_in_words(Catalog *catalog, const Features *features, Effort effort, float **scores,
                          Usual *usual, GyreError *error);

enum { USUAL_SAMPLES = CATALOG_SAMPLES };

/* Of USUAL_SAMPLES scores at most. The spread is at least `least_spread`. */
Usual usual_of(const float *scores, size_t count, float least_spread);

#endif
