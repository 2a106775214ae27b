#include "engine/search/probe.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Mirror images are rare, and much in the world is nearly symmetric. So a mirrored score must pass the plain
 * one by a factor, and by some spreads more. */
static const float MIRROR_FACTOR = 1.5F;
static const float MIRROR_HANDICAP = 3;

/* A mirror image is nearly always a copy. In a large collection, chance alone passes any number of spreads,
 * but not this agreement. */
static const float MIRROR_AGREEMENT = 0.008F;

/* Below this many images the scores say too little about what is usual, or about which way round to look. */
enum { FEW_IMAGES = 16 };

static const float LEAST_WORD_SPREAD = 1e-5F;

Usual usual_of(const float *scores, size_t count, float least_spread) {
    if (count == 0) {
        return (Usual){0, least_spread};
    }
    Ranked ranking[USUAL_SAMPLES];
    for (size_t i = 0; i < count; i++) {
        ranking[i] = (Ranked){scores[i], (uint32_t)i};
    }
    ranking_sort(ranking, count, count);
    /* In a normal distribution the quartiles are 1.35 standard deviations apart. */
    float spread = (ranking[count / 4].score - ranking[count * 3 / 4].score) / 1.35F;
    return (Usual){ranking[count / 2].score, fmaxf(spread, least_spread)};
}

static Usual usual_word_score(const Catalog *catalog, const float *scores) {
    float sample[CATALOG_SAMPLES];
    size_t count = catalog_sample(catalog, scores, sample);
    return usual_of(sample, count, LEAST_WORD_SPREAD);
}

static void standardise(float *scores, size_t count, Usual usual) {
    for (size_t i = 0; i < count; i++) {
        scores[i] = (scores[i] - usual.centre) * (1 / usual.spread);
    }
}

GyreStatus score_in_words(Catalog *catalog, const Features *features, Effort effort, float **scores,
                          Usual *usual, GyreError *error) {
    *scores = array_new(catalog_limit(catalog), sizeof **scores);
    GyreStatus status =
        *scores != NULL ? catalog_score(catalog, features, effort.words_each, effort.budget, *scores, error)
                        : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        *usual = usual_word_score(catalog, *scores);
        standardise(*scores, catalog_limit(catalog), *usual);
    }
    return status;
}

GyreStatus probe_new(const GyreEngine *engine, Catalog *catalog, Features *features, Effort effort,
                     bool mirrors, Probe *probe, GyreError *error) {
    *probe = (Probe){.engine = engine, .catalog = catalog, .mirrors = mirrors};
    GyreStatus status = view_new(engine->level, features, &probe->view, error);
    if (status == GYRE_OK) {
        status = score_in_words(catalog, &probe->view.features, effort, &probe->scores, &probe->usual, error);
    }
    if (status == GYRE_OK && mirrors) {
        status = view_mirror(engine->level, &probe->view, &probe->mirrored, error);
    }
    if (status == GYRE_OK && mirrors) {
        Usual usual = {0, 1};
        status = score_in_words(catalog, &probe->mirrored.features, COPY_EFFORT, &probe->mirrored_scores,
                                &usual, error);
        probe->least_mirrored = (MIRROR_AGREEMENT - usual.centre) / usual.spread;
    }
    return status;
}

void probe_free(Probe *probe) {
    view_free(&probe->view);
    view_free(&probe->mirrored);
    free(probe->scores);
    free(probe->mirrored_scores);
}

static bool looks_mirrored(const Probe *probe, size_t image) {
    return probe->mirrors && probe->mirrored_scores[image] >= probe->least_mirrored &&
           probe->mirrored_scores[image] - MIRROR_HANDICAP > MIRROR_FACTOR * fmaxf(probe->scores[image], 0);
}

static float probe_score(const Probe *probe, size_t image) {
    return looks_mirrored(probe, image) ? probe->mirrored_scores[image] - MIRROR_HANDICAP
                                        : probe->scores[image];
}

size_t probe_rank(const Probe *probe, size_t wanted, Ranked *ranking) {
    size_t limit = catalog_limit(probe->catalog);
    size_t count = 0;
    float least = -INFINITY;
    for (size_t image = 0; image < limit; image++) {
        bool may_pass =
            probe->scores[image] > least || (probe->mirrors && probe->mirrored_scores[image] > least);
        if (may_pass && catalog_has(probe->catalog, image)) {
            ranking[count++] = (Ranked){probe_score(probe, image), (uint32_t)image};
        }
        /* Pruning now and then lets most images go by on one comparison. */
        if (count == probe_ranking_room(wanted)) {
            ranking_sort(ranking, count, wanted + 1);
            least = ranking[wanted].score;
            count = wanted;
        }
    }
    ranking_sort(ranking, count, wanted);
    return min_size(count, wanted);
}

GyreStatus probe_compare(const Probe *probe, ImageId image, Comparison *comparison, GyreError *error) {
    *comparison = (Comparison){0};
    Features features;
    View view = {0};
    GyreStatus status = catalog_features(probe->catalog, image, &features, error);
    if (status == GYRE_OK) {
        status = view_new(probe->engine->level, &features, &view, error);
    }
    if (status == GYRE_OK) {
        status = compare_views(probe->engine, SEARCH_SCREENED, &probe->view, &view, comparison, error);
    }
    bool is_small = probe->mirrors && catalog_totals(probe->catalog)->images < FEW_IMAGES;
    if (status == GYRE_OK && (is_small || looks_mirrored(probe, image))) {
        Comparison mirrored;
        status = compare_views(probe->engine, SEARCH_SCREENED, &probe->mirrored, &view, &mirrored, error);
        comparison_keep_better(comparison, &mirrored);
    }
    view_free(&view);
    return status;
}
