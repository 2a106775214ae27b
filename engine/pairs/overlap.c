#include "engine/pairs/overlap.h"

#include "base/error.h"
#include "base/numbers.h"
#include "engine/matching/expected.h"
#include "engine/matching/growth.h"
#include "engine/matching/pairing.h"
#include "engine/matching/pricing.h"
#include "engine/pairs/fixtures.h"

#include <stdlib.h>

/* On its own a pair needs this many times the preset's least number of inliers. */
static const double STITCHING_MARGIN = 1.5;

static View leading_part(const GyreEngine *engine, const View *view) {
    View part = *view;
    part.features.count = engine->settings.pairs.guided ? min_int(view->features.count, LEADING_FEATURES)
                                                        : view->features.count;
    return part;
}

static GyreStatus compare(const GyreEngine *engine, const View *a, const View *b, const Guide *guide,
                          Comparison *comparison, StaticContent *static_content, GyreError *error) {
    const Settings *settings = &engine->settings;
    if (guide->kind == GUIDE_BY_LAYOUT) {
        return compare_as_expected(engine, a, b, &guide->expected, comparison, error);
    }
    Tentatives matches;
    GyreStatus status = pair_features(engine->level, SEARCH_SCREENED, a, b, settings->verify.ratio, &matches)
                            ? compare_past_fixtures(engine, a, b, &matches, guide->kind == GUIDE_NONE,
                                                    comparison, static_content, error)
                            : FAIL_MEMORY(error);
    /* Frames of one set often agree only in a part, between moving things or in front of a distant view. */
    comparison->verified =
        (comparison->verified || comparison->is_shared_mark) &&
        (double)comparison->inlier_count >= STITCHING_MARGIN * settings->verify.min_inliers;
    free(matches.items);
    return status;
}

static Ties sample_ties(const View *a, const View *b, const Comparison *comparison) {
    Matrix a_frame = view_frame(a);
    Matrix b_frame = view_frame(b);
    Ties ties = {.count = (int64_t)min_size(comparison->inlier_count, MOST_TIES)};
    for (int64_t i = 0; i < ties.count; i++) {
        const GyreCorrespondence *inlier =
            &comparison->inliers[(size_t)i * comparison->inlier_count / (size_t)ties.count];
        Point from = matrix_apply(&a_frame, (Point){inlier->a_x, inlier->a_y});
        Point to = matrix_apply(&b_frame, (Point){inlier->b_x, inlier->b_y});
        ties.items[i] = (Tie){(float)from.x, (float)from.y, (float)to.x, (float)to.y};
    }
    return ties;
}

static GyreStatus find_between(const GyreEngine *engine, const View *a, const View *b, const Guide *guide,
                               Comparison *comparison, Overlap *overlap, GyreError *error) {
    View a_part = leading_part(engine, a);
    View b_part = leading_part(engine, b);
    StaticContent static_content = {0};
    GyreStatus status = compare(engine, &a_part, &b_part, guide, comparison, &static_content, error);
    if (status != GYRE_OK || !comparison->verified) {
        return status;
    }
    status = price_comparisons(engine, &comparison, 1, error);
    *overlap = (Overlap){comparison->homography,
                         comparison->overlap,
                         comparison->distance,
                         comparison->score,
                         (int32_t)comparison->inlier_count,
                         comparison->planar_count,
                         (float)comparison->evidence.coverage.reach,
                         static_content.is_static,
                         static_content.has_backdrop,
                         sample_ties(a, b, comparison)};
    return status;
}

static GyreStatus find(const Collection *collection, LinkEnds ends, const Guide *guide, bool grows,
                       Comparison *comparison, Overlap *overlap, GyreError *error) {
    const GyreEngine *engine = collection->index->engine;
    int most = engine->settings.pairs.guided && !grows ? LEADING_FEATURES : MAX_FEATURES;
    *comparison = (Comparison){0};
    *overlap = (Overlap){0};
    View a = {0};
    View b = {0};
    GyreStatus status = collection_view(collection, ends.a, most, &a, error);
    status = status == GYRE_OK ? collection_view(collection, ends.b, most, &b, error) : status;
    status = status == GYRE_OK ? find_between(engine, &a, &b, guide, comparison, overlap, error) : status;
    if (status == GYRE_OK && grows && comparison->verified && !comparison_grow(engine, &a, &b, comparison)) {
        status = FAIL_MEMORY(error);
    }
    view_free(&a);
    view_free(&b);
    return status;
}

GyreStatus overlap_find(const Collection *collection, LinkEnds ends, const Guide *guide, Overlap *overlap,
                        GyreError *error) {
    Comparison comparison;
    GyreStatus status = find(collection, ends, guide, false, &comparison, overlap, error);
    comparison_free(&comparison);
    return status;
}

GyreStatus overlap_find_inliers(const Collection *collection, LinkEnds ends, const Guide *guide,
                                Comparison *comparison, GyreError *error) {
    return find(collection, ends, guide, collection->index->engine->settings.pairs.guided, comparison,
                &(Overlap){0}, error);
}

/* In the order of their contents: see collection_is_reversed. */
static GyreStatus compare_ends(const Collection *collection, const void *common, const void *input,
                               void *result, GyreError *error) {
    (void)common;
    LinkEnds ends = *(const LinkEnds *)input;
    bool is_reversed = false;
    GyreStatus status = collection_is_reversed(collection, ends, &is_reversed, error);
    if (status == GYRE_OK) {
        status = overlap_find(collection, is_reversed ? (LinkEnds){ends.b, ends.a} : ends, &(Guide){0},
                              result, error);
    }

    return status;
}

const Task TASK_OVERLAP = {.run = compare_ends, .result.size = sizeof(Overlap)};

bool overlap_is_found(const void *overlap) {
    return ((const Overlap *)overlap)->inlier_count > 0;
}
