#include "engine/pairs/fixtures.h"

#include "engine/matching/pairing.h"

/* In frame units. A keypoint is placed to within a share of its scale. */
static const float STATIC_WITHIN = 0.0015F;
static const float STATIC_SCALES = 0.15F;

/* With the camera in the hand or on a rest, nothing but the subject moves further than this. */
static const float TREMBLE = 0.012F;

/* A pasted mark that has moved, as it does between a tall photo and a wide one, reaches less than this. */
static const double MARK_REACH = 0.45;

/* Fewer static matches are no backdrop. Each mark that is removed costs another verification, so few are. */
enum { LEAST_BACKDROP = 8, MOST_MARKS = 3 };

static bool is_within(const Tentative *match, float reach) {
    float x = match->b_x - match->a_x;
    float y = match->b_y - match->a_y;
    reach += STATIC_SCALES * match->b_scale;
    return x * x + y * y < reach * reach;
}

static bool is_inlier(const Comparison *comparison, const Tentative *match) {
    size_t i = 0;
    while (i < comparison->inlier_count && comparison->inliers[i].a_feature != match->a_feature) {
        i++;
    }
    return i < comparison->inlier_count;
}

/* Those that move less than `reach`, and any inliers of `mark`. */
static void remove_matches(Tentatives *matches, float reach, const Comparison *mark) {
    Tentatives kept = {.items = matches->items};
    for (int i = 0; i < matches->count; i++) {
        if (!is_within(&matches->items[i], reach) && (mark == NULL || !is_inlier(mark, &matches->items[i]))) {
            kept.items[kept.count++] = matches->items[i];
            kept.strong_count += i < matches->strong_count;
        }
    }
    *matches = kept;
}

static size_t count_inliers_within(const View *a, const View *b, const Comparison *comparison, float reach) {
    Matrix a_frame = view_frame(a);
    Matrix b_frame = view_frame(b);
    size_t count = 0;
    for (const GyreCorrespondence *inlier = comparison->inliers;
         inlier < comparison->inliers + comparison->inlier_count; inlier++) {
        Tentative match = tentative_of(&a_frame, &a->features.keypoints[inlier->a_feature], &b_frame,
                                       &b->features.keypoints[inlier->b_feature]);
        count += is_within(&match, reach);
    }
    return count;
}

static bool beats_chance(const Comparison *comparison) {
    return comparison->verified || comparison->is_shared_mark;
}

static GyreStatus look_behind(const GyreEngine *engine, const View *a, const View *b, Tentatives *matches,
                              StaticContent *static_content, GyreError *error) {
    Comparison moving;
    remove_matches(matches, TREMBLE, NULL);
    GyreStatus status = compare_matches(engine, a, b, matches, &moving, error);
    static_content->has_backdrop = beats_chance(&moving);
    comparison_free(&moving);
    return status;
}

GyreStatus compare_past_fixtures(const GyreEngine *engine, const View *a, const View *b, Tentatives *matches,
                                 bool may_be_static, Comparison *comparison, StaticContent *static_content,
                                 GyreError *error) {
    *static_content = (StaticContent){0};
    GyreStatus status = compare_matches(engine, a, b, matches, comparison, error);
    if (status != GYRE_OK || !beats_chance(comparison)) {
        return status;
    }
    size_t static_count = count_inliers_within(a, b, comparison, STATIC_WITHIN);
    if (may_be_static && comparison->verified &&
        2 * count_inliers_within(a, b, comparison, TREMBLE) > comparison->inlier_count) {
        static_content->is_static = 2 * static_count > comparison->inlier_count;
        return static_content->is_static ? look_behind(engine, a, b, matches, static_content, error)
                                         : GYRE_OK;
    }

    int strong_count = matches->strong_count;
    remove_matches(matches, STATIC_WITHIN, NULL);
    static_content->has_backdrop = strong_count - matches->strong_count >= LEAST_BACKDROP;
    if (static_count > 0) {
        comparison_free(comparison);
        status = compare_matches(engine, a, b, matches, comparison, error);
    }
    for (int marks = 1;
         status == GYRE_OK && comparison->is_pasted_mark && comparison->evidence.coverage.reach < MARK_REACH;
         marks++) {
        remove_matches(matches, STATIC_WITHIN, comparison);
        comparison_free(comparison);
        status = marks < MOST_MARKS ? compare_matches(engine, a, b, matches, comparison, error) : GYRE_OK;
    }
    return status;
}
