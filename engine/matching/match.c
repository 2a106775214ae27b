/* gyre_match: with only two images, and their pixels at hand, it tries harder step by step until it is sure
 * (Mishkin, Matas and Perdoch, MODS, 2015). */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/outcome.h"
#include "engine/matching/as_indexed.h"
#include "engine/matching/match_pool.h"
#include "engine/matching/view_synthesis.h"
#include "engine/options.h"

#include <math.h>
#include <stdlib.h>

/* With this many inliers, another view would only say the same. */
enum { AMPLE_INLIERS = 60, REFINEMENTS = 2, MOST_VIEWS = 64 };

/* Each view is one more chance for a coincidence, and rectifying favours one. So a simulated view needs this
 * much more significance. */
static const double SIMULATED_MARGIN = 3;

/* A rectified view that gains this factor is worth rectifying again. */
static const double PROMISING_GAIN = 1.5;

/* A view with this many inliers is no match, but a lead: rectifying by it shows whether it is one. */
enum { LEAD_INLIERS = 6, MOST_LEADS = 4 };

/* A view of this significance is no match yet, but its inliers are more often right than wrong. */
static const double POOLED_SIGNIFICANCE = 2;

/* In significance and in inliers: see is_overruled. */
static const double OVERRULING_GAIN = 1.5;

/* Directions for each unit of tilt, over half a turn. */
static const double DIRECTIONS_A_TILT = 2.5;

static const double STEEP_UPRIGHT_TILT = 2.2;

/* What the caller gets; the match comes first, so that its address is this one's. */
typedef struct {
    GyreMatch match;
    Comparison comparison;
    GyreRings *histograms;
} OwnedMatch;

typedef struct {
    SimulatedView view;
    Comparison comparison;
} Attempt;

typedef struct {
    ImagePair *pair;
    const GyreSource *sources[2];
    GyreBox a_box;
    Attempt best;              /* verified, or else empty */
    Attempt leads[MOST_LEADS]; /* the strongest first */
    MatchPool pool;
    bool lacks_memory;
    bool holds_as_indexed; /* a query would verify the pair */
    Comparison
        refused; /* the most significant that was taken for a shared mark; its inliers are in the pool */
} Search;

static GyreStatus load_subject(ImagePair *pair, int subject, const GyreSource *source, GyreBox box,
                               GyreError *error) {
    GyreStatus status = engine_decode(pair->engine, source, box, pair->settings.max_pixels,
                                      &pair->subjects[subject].picture, error);
    return status == GYRE_OK ? image_pair_extract(pair, subject, FEATURES_ORIENTED, error) : status;
}

static void swap_attempts(Attempt *a, Attempt *b) {
    Attempt was = *a;
    *a = *b;
    *b = was;
}

static void pool_inliers(Search *search, const Comparison *comparison, bool is_significant) {
    if (comparison->planar_count == 0 || comparison->evidence.significance < POOLED_SIGNIFICANCE) {
        return;
    }
    search->lacks_memory |= !match_pool_add(&search->pool, comparison);
    if (is_significant && comparison->is_shared_mark &&
        comparison->evidence.significance > search->refused.evidence.significance) {
        search->refused = *comparison;
        search->refused.inlier_count = search->refused.priced_count = 0;
        search->refused.inliers = NULL;
        search->refused.histograms = NULL;
    }
}

/* Takes over the comparison. */
static void consider(Search *search, Attempt attempt, double margin) {
    const Comparison *comparison = &attempt.comparison;
    bool is_significant =
        comparison->evidence.significance >= search->pair->engine->settings.verify.significance + margin;
    pool_inliers(search, comparison, is_significant);
    if (comparison->verified && is_significant) {
        if (comparison_is_better(comparison, &search->best.comparison)) {
            swap_attempts(&search->best, &attempt);
        }
    } else if (comparison->planar_count >= LEAD_INLIERS && comparison->evidence.spread > 0) {
        for (int i = 0; i < MOST_LEADS; i++) {
            if (comparison->planar_count > search->leads[i].comparison.planar_count) {
                swap_attempts(&search->leads[i], &attempt);
            }
        }
    }
    comparison_free(&attempt.comparison);
}

static GyreStatus try_views(Search *search, Attempt *attempts, int count, double margin, GyreError *error) {
    Outcome outcome = {GYRE_OK, error};
#pragma omp parallel for schedule(dynamic) num_threads(search->pair->engine->threads)
    for (int i = 0; i < count; i++) {
        GyreError own;
        outcome_record(
            &outcome, compare_simulated(search->pair, attempts[i].view, &attempts[i].comparison, &own), &own);
    }
    for (int i = 0; i < count; i++) {
        consider(search, attempts[i], margin);
    }
    return outcome_status(&outcome);
}

static GyreStatus try_plainly(Search *search, GyreError *error) {
    Attempt attempts[] = {{.view = {.tilt = 1}}, {.view = {.tilt = 1, .is_mirrored = true}}};
    return try_views(search, attempts, search->pair->engine->settings.search.mirrors ? 2 : 1, 0, error);
}

/* Most photos are taken level, and differ by a walk around their subject. */
static GyreStatus try_upright(Search *search, GyreError *error) {
    Attempt attempts[] = {
        {.view = {.kind = FEATURES_UPRIGHT, .tilt = 1}},
        {.view = {.kind = FEATURES_UPRIGHT, .tilt = 1, .is_negative = true}},
        {.view = {.subject = 0, .kind = FEATURES_UPRIGHT, .tilt = M_SQRT2}},
        {.view = {.subject = 1, .kind = FEATURES_UPRIGHT, .tilt = M_SQRT2}},
        {.view = {.subject = 0, .kind = FEATURES_UPRIGHT, .tilt = STEEP_UPRIGHT_TILT}},
        {.view = {.subject = 1, .kind = FEATURES_UPRIGHT, .tilt = STEEP_UPRIGHT_TILT}},
    };
    int count = sizeof attempts / sizeof *attempts;
    GyreStatus status = image_pair_extract(search->pair, 0, FEATURES_UPRIGHT, error);
    status = status == GYRE_OK ? image_pair_extract(search->pair, 1, FEATURES_UPRIGHT, error) : status;
    return status == GYRE_OK ? try_views(search, attempts, count, SIMULATED_MARGIN, error) : status;
}

static GyreStatus try_tilt(Search *search, double tilt, GyreError *error) {
    int directions = min_int((int)(DIRECTIONS_A_TILT * tilt), MOST_VIEWS / 2);
    Attempt attempts[MOST_VIEWS];
    for (int i = 0; i < 2 * directions; i++) {
        int direction = i / 2;
        attempts[i].view =
            (SimulatedView){.subject = i % 2, .tilt = tilt, .direction = M_PI * direction / directions};
    }
    return try_views(search, attempts, 2 * directions, SIMULATED_MARGIN, error);
}

static GyreStatus follow_leads(Search *search, GyreError *error) {
    Attempt rectified[MOST_LEADS] = {0};
    Outcome outcome = {GYRE_OK, error};
#pragma omp parallel for schedule(dynamic) num_threads(search->pair->engine->threads)
    for (int i = 0; i < MOST_LEADS; i++) {
        const Attempt *lead = &search->leads[i];
        GyreError own;
        rectified[i].view = lead->view;
        if (lead->comparison.planar_count > 0) {
            outcome_record(&outcome,
                           compare_rectified(search->pair, &lead->comparison, lead->view,
                                             &rectified[i].comparison, &own),
                           &own);
        }
    }
    for (int i = 0; i < MOST_LEADS; i++) {
        comparison_free(&search->leads[i].comparison);
    }
    for (int i = 0; i < MOST_LEADS; i++) {
        consider(search, rectified[i], SIMULATED_MARGIN);
    }
    return outcome_status(&outcome);
}

static GyreStatus refine_best(Search *search, GyreError *error) {
    Comparison *best = &search->best.comparison;
    const Subject *subjects = search->pair->subjects;
    /* When most features match already, a warp would only blur them. */
    bool is_promising = 2 * best->planar_count < min_int(subjects[0].views[FEATURES_ORIENTED].features.count,
                                                         subjects[1].views[FEATURES_ORIENTED].features.count);
    GyreStatus status = GYRE_OK;
    for (int round = 0; status == GYRE_OK && round < REFINEMENTS && is_promising && best->planar_count > 0;
         round++) {
        Comparison closer;
        status = compare_rectified(search->pair, best, search->best.view, &closer, error);
        is_promising = closer.planar_count > PROMISING_GAIN * best->planar_count;
        if (closer.planar_count > best->planar_count) {
            comparison_keep_better(best, &closer);
        }
        comparison_free(&closer);
    }
    return status;
}

static bool is_sure(const Search *search) {
    return search->best.comparison.inlier_count >= AMPLE_INLIERS;
}

static GyreStatus try_harder(Search *search, GyreError *error) {
    const GyreEngine *engine = search->pair->engine;
    int tilts = engine->settings.match.tilts;
    GyreStatus status = GYRE_OK;
    for (int step = 0; status == GYRE_OK && step <= tilts && !is_sure(search); step++) {
        status = observer_progress(&engine->observer, "tilting", (size_t)step, (size_t)tilts + 1, error);
        if (status == GYRE_OK) {
            status = step == 0 ? try_upright(search, error) : try_tilt(search, ldexp(1, step), error);
        }
        status = status == GYRE_OK && !is_sure(search) ? follow_leads(search, error) : status;
    }
    return status;
}

/* The first steps again, with keypoints of another kind. In plain pictures many of those lie along edges and
 * match anything, so this step only follows up what the others have begun. */
static GyreStatus try_other_detector(Search *search, GyreError *error) {
    ImagePair *pair = search->pair;
    pair->settings.hessian = true;
    GyreStatus status = image_pair_extract(pair, 0, FEATURES_ORIENTED, error);
    status = status == GYRE_OK ? image_pair_extract(pair, 1, FEATURES_ORIENTED, error) : status;
    Attempt plain = {.view = {.tilt = 1}};
    status = status == GYRE_OK ? try_views(search, &plain, 1, SIMULATED_MARGIN, error) : status;
    status = status == GYRE_OK ? try_upright(search, error) : status;
    return status == GYRE_OK && !is_sure(search) ? follow_leads(search, error) : status;
}

static GyreStatus try_as_indexed(Search *search, GyreError *error) {
    Attempt attempt = {.view = {.tilt = 1}};
    GyreStatus status = compare_as_indexed(search->pair->engine, search->sources[0], search->a_box,
                                           search->sources[1], &attempt.comparison, error);
    attempt.view.is_negative = attempt.comparison.reading == READ_NEGATIVE;
    search->holds_as_indexed = attempt.comparison.verified;
    consider(search, attempt, 0);
    return status;
}

/* Among many views a poor one may slip past the rules for marks, where a much better one does not. */
static bool is_overruled(const Search *search) {
    const MatchEvidence *best = &search->best.comparison.evidence;
    const MatchEvidence *refused = &search->refused.evidence;
    return !search->holds_as_indexed && refused->significance > OVERRULING_GAIN * best->significance &&
           refused->inliers > OVERRULING_GAIN * best->inliers;
}

static GyreStatus extend_from_pool(Search *search, GyreError *error) {
    Comparison *best = &search->best.comparison;
    if (!best->verified || is_overruled(search)) {
        comparison_free(best);
        *best = search->refused;
    }
    const Subject *subjects = search->pair->subjects;
    return best->planar_count > 0
               ? match_pool_extend(search->pair->engine, &search->pool, &subjects[0].views[FEATURES_ORIENTED],
                                   &subjects[1].views[FEATURES_ORIENTED], best, error)
               : GYRE_OK;
}

static GyreStatus compare_in_steps(Search search, Comparison *result, GyreError *error) {
    const ImagePair *pair = search.pair;
    GyreStatus status = try_plainly(&search, error);
    status = status == GYRE_OK && !search.best.comparison.verified ? try_as_indexed(&search, error) : status;
    bool is_hard = pair->engine->settings.match.tilts > 0 && !is_sure(&search);
    status = status == GYRE_OK && is_hard ? try_harder(&search, error) : status;
    if (status == GYRE_OK && is_hard && !is_sure(&search) && search.pool.count > 0) {
        status = try_other_detector(&search, error);
    }
    status = status == GYRE_OK ? refine_best(&search, error) : status;
    status = status == GYRE_OK && search.lacks_memory ? FAIL_MEMORY(error) : status;
    status = status == GYRE_OK && is_hard ? extend_from_pool(&search, error) : status;
    free(search.pool.items);
    for (int i = 0; i < MOST_LEADS; i++) {
        comparison_free(&search.leads[i].comparison);
    }

    *result = search.best.comparison;
    comparison_measure_overlap(result, &pair->subjects[0].views[FEATURES_ORIENTED].features,
                               &pair->subjects[1].views[FEATURES_ORIENTED].features);
    for (size_t i = 0; i < result->inlier_count; i++) {
        result->inliers[i].a_feature = result->inliers[i].b_feature = -1;
    }
    return status;
}

static GyreStatus hand_out_histograms(OwnedMatch *owned, GyreError *error) {
    const Comparison *comparison = &owned->comparison;
    owned->match.rings = owned->histograms = array_new(comparison->inlier_count, sizeof(GyreRings));
    if (owned->histograms == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < comparison->inlier_count; i++) {
        uint32_t from[CELL_COUNT][CELL_BINS];
        uint32_t to[CELL_COUNT][CELL_BINS];
        histograms_to_masses(&comparison->histograms[i][0], from);
        histograms_to_masses(&comparison->histograms[i][1], to);
        for (int cell = 0; cell < CELL_COUNT; cell++) {
            for (int bin = 0; bin < CELL_BINS; bin++) {
                owned->histograms[i].a[cell][bin] = (uint16_t)from[cell][bin];
                owned->histograms[i].b[cell][bin] = (uint16_t)to[cell][bin];
            }
        }
    }
    return GYRE_OK;
}

static GyreStatus match_sources(GyreEngine *engine, const GyreSource *a, GyreBox a_box, const GyreSource *b,
                                GyreMatch **result, GyreError *error) {
    OwnedMatch *owned = calloc(1, sizeof *owned);
    if (owned == NULL) {
        return FAIL_MEMORY(error);
    }
    ImagePair pair = {.engine = engine, .settings = engine->settings.extract};
    /* It simulates the slants, and round patches bear a change of light better. */
    pair.settings.round_patches = true;
    pair.settings.max_pixels = engine->settings.match.max_pixels;
    pair.settings.double_below = engine->settings.match.double_below;
    pair.settings.upright_ratio = 1;
    pair.settings.max_features = engine->settings.match.max_features;

    GyreBox boxes[2] = {a_box, WHOLE_IMAGE};
    GyreStatus statuses[2];
    GyreError errors[2];
#pragma omp parallel for num_threads(min_int(engine->threads, 2))
    for (int i = 0; i < 2; i++) {
        statuses[i] = load_subject(&pair, i, i == 0 ? a : b, boxes[i], &errors[i]);
    }
    int failed = statuses[0] != GYRE_OK ? 0 : 1;
    GyreStatus status = statuses[failed] != GYRE_OK
                            ? FAIL(error, statuses[failed], "%s", errors[failed].message)
                            : compare_in_steps((Search){.pair = &pair, .sources = {a, b}, .a_box = boxes[0]},
                                               &owned->comparison, error);

    image_pair_free(&pair);
    comparison_unbox(&owned->comparison, boxes[0]);
    owned->match = comparison_to_match(&owned->comparison);
    status = status == GYRE_OK && owned->match.verified ? hand_out_histograms(owned, error) : status;
    if (status != GYRE_OK) {
        gyre_match_delete(&owned->match);
        return status;
    }
    *result = &owned->match;
    return GYRE_OK;
}

GyreStatus gyre_match_from(GyreEngine *engine, const GyreSource *a, const GyreSource *b,
                           const GyreMatchOptions *options, GyreMatch **result, GyreError *error) {
    *result = NULL;
    GyreMatchOptions own;
    GyreStatus status = options_read(options, &own, sizeof own, error);
    return status == GYRE_OK ? match_sources(engine, a, own.a_box, b, result, error) : status;
}

GyreStatus gyre_match(GyreEngine *engine, const char *a, const GyreBox *a_box, const char *b,
                      GyreMatch **result, GyreError *error) {
    GyreMatchOptions options = {sizeof options, a_box != NULL ? *a_box : WHOLE_IMAGE};
    return gyre_match_from(engine, SOURCE_AT(a), SOURCE_AT(b), &options, result, error);
}

void gyre_match_delete(GyreMatch *match) {
    if (match != NULL) {
        comparison_free(&((OwnedMatch *)match)->comparison);
        free(((OwnedMatch *)match)->histograms);
        free(match);
    }
}
