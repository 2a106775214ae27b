#include "engine/matching/expected.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/matching/guided.h"

#include <math.h>
#include <stdlib.h>

/* In frame units: how far the map may be off, through parallax and a lens's distortion, and how far that may
 * differ within a sliver. */
static const float RADIUS = 0.04F;
static const double SLIVER_SLACK = 0.01;

/* Features at the rim see only half of their patch, and cost more. */
enum { CHANCE_COST = 1250 };

/* Fewer matches than this fix no homography of their own. */
enum { FEWEST_FOR_OWN = 16 };

static bool pair_near(const GyreEngine *engine, const View *a, const View *b, const Matrix *map,
                      Tentatives *matches) {
    Matrix frame = view_frame(a);
    Expectation *expected = array_new(a->features.count, sizeof *expected);
    for (int i = 0; expected != NULL && i < a->features.count; i++) {
        Point point = matrix_apply(&frame, (Point){a->features.keypoints[i].x, a->features.keypoints[i].y});
        Point image = matrix_apply(map, point);
        Jacobian local = matrix_jacobian(map, point);
        expected[i] = (Expectation){(float)image.x, (float)image.y, matrix_depth(map, point) > 0 ? RADIUS : 0,
                                    (float)(local.across.x + local.down.y) / 2,
                                    (float)(local.across.y - local.down.x) / 2};
    }
    bool done =
        expected != NULL && pair_expected_features(engine->level, a, b, expected,
                                                   engine->settings.verify.ratio, CHANCE_COST, matches);
    free(expected);
    return done;
}

static Point offset_of(const Matrix *map, const Tentative *match) {
    Point image = matrix_apply(map, (Point){match->a_x, match->a_y});
    return (Point){match->b_x - image.x, match->b_y - image.y};
}

/* Returns their mean offset. */
static Point gather_like(const Matrix *map, const Tentatives *matches, Point offset, Subset *like) {
    Point sum = {0};
    like->count = 0;
    for (int i = 0; i < matches->count; i++) {
        Point other = offset_of(map, &matches->items[i]);
        if (hypot(other.x - offset.x, other.y - offset.y) < SLIVER_SLACK) {
            like->items[like->count++] = i;
            sum = (Point){sum.x + other.x, sum.y + other.y};
        }
    }
    return (Point){sum.x / like->count, sum.y / like->count};
}

/* The homography is the expected one, moved by what most of the matches are off. */
static bool compare_sliver(const View *a, const View *b, const Matrix *map, const Tentatives *matches,
                           Comparison *comparison) {
    int items[FEWEST_FOR_OWN];
    Subset inliers = {items, 0};
    Point best = {0};
    for (int i = 0, most = 0; i < matches->count; i++) {
        Point offset = offset_of(map, &matches->items[i]);
        gather_like(map, matches, offset, &inliers);
        best = inliers.count > most ? offset : best;
        most = inliers.count > most ? inliers.count : most;
    }
    Point offset = gather_like(map, matches, best, &inliers);
    Matrix moved = matrix_then(*map, matrix_scaling(1, 1, offset.x, offset.y));
    *comparison = (Comparison){.planar_count = inliers.count, .evidence.coverage.reach = 1};
    if (inliers.count > 0) {
        comparison_set_homography(
            comparison, matrix_then(matrix_then(view_frame(a), moved), matrix_inverse(view_frame(b))));
        comparison_measure_overlap(comparison, &a->features, &b->features);
    }
    return comparison_take_matches(comparison, a, b, matches, inliers, (Subset){0});
}

GyreStatus compare_as_expected(const GyreEngine *engine, const View *a, const View *b, const Matrix *map,
                               Comparison *comparison, GyreError *error) {
    Tentatives matches = {0};
    GyreStatus status = pair_near(engine, a, b, map, &matches) ? GYRE_OK : FAIL_MEMORY(error);
    if (status == GYRE_OK && matches.count >= FEWEST_FOR_OWN) {
        status = compare_matches(engine, a, b, &matches, comparison, error);
    } else if (status == GYRE_OK && !compare_sliver(a, b, map, &matches, comparison)) {
        status = FAIL_MEMORY(error);
    }
    comparison->verified = 2 * comparison->planar_count > engine->settings.verify.min_inliers &&
                           2 * comparison->inlier_count > (size_t)matches.count;
    free(matches.items);
    return status;
}
