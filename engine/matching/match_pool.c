#include "engine/matching/match_pool.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/geometry/verify.h"
#include "engine/matching/pricing.h"

#include <math.h>
#include <stdlib.h>

/* In B's frame units: how far a match may lie from the plane, how far from its model, and how near to
 * another one. */
static const double MOST_PARALLAX = 0.1;
static const float SLACK = 0.008F;
static const float SAME_PLACE = 0.004F;

/* Pooled matches are seldom wrong, so a few off the plane are enough to show depth. */
static const double DEPTH_MARGIN = 1.08;

bool match_pool_add(MatchPool *pool, const Comparison *comparison) {
    if (!array_reserve(&pool->items, &pool->capacity, pool->count + comparison->inlier_count,
                       sizeof *pool->items)) {
        return false;
    }
    for (size_t i = 0; i < comparison->inlier_count; i++) {
        pool->items[pool->count++] = (PooledMatch){
            comparison->inliers[i], {comparison->histograms[i][0], comparison->histograms[i][1]}};
    }
    return true;
}

static bool is_new_place(const Tentatives *matches, const Tentative *match) {
    for (const Tentative *other = matches->items; other < matches->items + matches->count; other++) {
        if (hypotf(other->a_x - match->a_x, other->a_y - match->a_y) < SAME_PLACE ||
            hypotf(other->b_x - match->b_x, other->b_y - match->b_y) < SAME_PLACE) {
            return false;
        }
    }
    return true;
}

/* With A laid over B, neither turn nor slant is left, only parallax. `a_feature` is the place in the pool. */
static void add_tentatives(const MatchPool *pool, const Matrix *a_to_frame, const Matrix *b_to_frame,
                           Tentatives *matches) {
    for (size_t i = 0; i < pool->count; i++) {
        const GyreCorrespondence *places = &pool->items[i].places;
        Point a = matrix_apply(a_to_frame, (Point){places->a_x, places->a_y});
        Point b = matrix_apply(b_to_frame, (Point){places->b_x, places->b_y});
        Tentative match = {.a_x = (float)a.x,
                           .a_y = (float)a.y,
                           .b_x = (float)b.x,
                           .b_y = (float)b.y,
                           .turn_x = 1,
                           .b_scale = SAME_PLACE,
                           .slack = SLACK,
                           .a_feature = (int32_t)i};
        if (hypot(a.x - b.x, a.y - b.y) < MOST_PARALLAX && is_new_place(matches, &match)) {
            matches->items[matches->count++] = match;
        }
    }
    matches->strong_count = matches->count;
}

static bool replace_inliers(const MatchPool *pool, const Tentatives *matches, Subset inliers,
                            Comparison *comparison) {
    GyreCorrespondence *places = array_new(inliers.count, sizeof *places);
    Histograms(*histograms)[2] = array_new(inliers.count, sizeof *histograms);
    if (places == NULL || histograms == NULL) {
        free(places);
        free(histograms);
        return false;
    }
    for (int i = 0; i < inliers.count; i++) {
        const PooledMatch *match = &pool->items[matches->items[inliers.items[i]].a_feature];
        places[i] = match->places;
        histograms[i][0] = match->histograms[0];
        histograms[i][1] = match->histograms[1];
    }
    free(comparison->inliers);
    free(comparison->histograms);
    comparison->inliers = places;
    comparison->histograms = histograms;
    comparison->inlier_count = comparison->priced_count = (size_t)inliers.count;
    return true;
}

static GyreStatus judge_again(const GyreEngine *engine, const View *a, const View *b, Comparison *comparison,
                              GyreError *error) {
    if (!comparison->verified) {
        Coverage pooled =
            coverage_measure(a, b, &comparison->homography, comparison->inliers, comparison->inlier_count);
        comparison->evidence.coverage.reach = pooled.reach;
        comparison->evidence.coverage.in_line = pooled.in_line;
        comparison_judge(engine, comparison);
    }
    return price_comparisons(engine, &comparison, 1, error);
}

GyreStatus match_pool_extend(const GyreEngine *engine, const MatchPool *pool, const View *a, const View *b,
                             Comparison *comparison, GyreError *error) {
    Matrix b_to_frame = view_frame(b);
    Matrix a_to_frame = matrix_then(comparison->homography, b_to_frame);
    MatchPool all = {0};
    Tentatives matches = {.items = array_new(comparison->inlier_count + pool->count, sizeof(Tentative))};
    Geometry geometry = {0};
    bool done = matches.items != NULL && match_pool_add(&all, comparison) &&
                array_reserve(&all.items, &all.capacity, all.count + pool->count, sizeof *all.items);
    for (size_t i = 0; done && i < pool->count; i++) {
        all.items[all.count++] = pool->items[i];
    }
    if (done) {
        add_tentatives(&all, &a_to_frame, &b_to_frame, &matches);
        done = geometry_find(&matches, &geometry);
    }

    Subset planar = geometry.planar.inliers;
    Subset epipolar = geometry.epipolar.inliers;
    Subset inliers = epipolar.count >= DEPTH_MARGIN * planar.count ? epipolar : planar;
    bool is_gain = done && planar.count > 0 && (size_t)inliers.count > comparison->inlier_count;
    done = done && (!is_gain || replace_inliers(&all, &matches, inliers, comparison));
    if (done && is_gain) {
        comparison->planar_count = planar.count;
        comparison_set_homography(comparison, matrix_then(matrix_then(a_to_frame, geometry.homography),
                                                          matrix_inverse(b_to_frame)));
    }
    geometry_free(&geometry);
    free(matches.items);
    free(all.items);
    if (!done) {
        return FAIL_MEMORY(error);
    }
    return is_gain ? judge_again(engine, a, b, comparison, error) : GYRE_OK;
}
