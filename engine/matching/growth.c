#include "engine/matching/growth.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "engine/geometry/epipolar.h"
#include "engine/geometry/sharpest.h"
#include "engine/matching/guided.h"
#include "engine/matching/pairing.h"

#include <math.h>
#include <stdlib.h>

enum { ROUNDS = 2, GRID_SIDE = 48, CELLS = GRID_SIDE * GRID_SIDE };

/* Dearer matches are often right too, but placed less well. */
enum { CHANCE_COST = 950 };

/* In frame units: a window is this wide beside a seed, widens with the distance, and is not opened far away.
 */
static const float LEAST_RADIUS = 0.015F;
static const float WIDENING = 0.35F;
static const float FARTHEST = 0.15F;

/* The slack of a match, in frame units and in pixels; the greater counts. It has room for a lens's
 * distortion. */
static const float SLACK = 0.0016F;
static const float SLACK_PIXELS = 2;

static float squared_gap(const Tentative *seed, Point point) {
    float x = seed->a_x - (float)point.x;
    float y = seed->a_y - (float)point.y;
    return x * x + y * y;
}

static int cell_of(const Features *features, const Keypoint *point) {
    return clamp_int((int)(point->y * GRID_SIDE / (float)features->height), 0, GRID_SIDE - 1) * GRID_SIDE +
           clamp_int((int)(point->x * GRID_SIDE / (float)features->width), 0, GRID_SIDE - 1);
}

/* Each cell gets the best seed within it, or else the nearest such. */
static void spread_seeds(const View *a, const Tentative *items, Subset seeds,
                         const Tentative *guides[CELLS]) {
    const Features *features = &a->features;
    const Tentative *own[CELLS];
    int own_count = 0;
    for (int i = 0; i < seeds.count; i++) {
        const Tentative *seed = &items[seeds.items[i]];
        const Tentative **guide = &guides[cell_of(features, &features->keypoints[seed->a_feature])];
        if (*guide == NULL) {
            *guide = own[own_count++] = seed;
        }
    }
    Matrix frame = view_frame(a);
    for (int cell = 0; cell < CELLS; cell++) {
        int row = cell / GRID_SIDE;
        Point centre = matrix_apply(&frame, (Point){(cell % GRID_SIDE + 0.5) * features->width / GRID_SIDE,
                                                    (row + 0.5) * features->height / GRID_SIDE});
        float least = guides[cell] != NULL ? 0 : FARTHEST * FARTHEST;
        for (int i = 0; least > 0 && i < own_count; i++) {
            float gap = squared_gap(own[i], centre);
            guides[cell] = gap < least ? own[i] : guides[cell];
            least = min_float(least, gap);
        }
    }
}

static void expect(const View *a, const Tentative *items, Subset seeds, Expectation *expected) {
    const Tentative *guides[CELLS] = {0};
    spread_seeds(a, items, seeds, guides);
    Matrix frame = view_frame(a);
    for (int i = 0; i < a->features.count; i++) {
        const Keypoint *keypoint = &a->features.keypoints[i];
        const Tentative *seed = guides[cell_of(&a->features, keypoint)];
        expected[i] = (Expectation){0};
        if (seed != NULL) {
            Point point = matrix_apply(&frame, (Point){keypoint->x, keypoint->y});
            float x = (float)point.x - seed->a_x;
            float y = (float)point.y - seed->a_y;
            expected[i] =
                (Expectation){seed->b_x + seed->turn_x * x - seed->turn_y * y,
                              seed->b_y + seed->turn_y * x + seed->turn_x * y,
                              LEAST_RADIUS + WIDENING * sqrtf(x * x + y * y), seed->turn_x, seed->turn_y};
        }
    }
}

static void take_seeds(const View *a, const View *b, const Comparison *comparison, Tentative *items,
                       Subset *seeds) {
    Matrix a_frame = view_frame(a);
    Matrix b_frame = view_frame(b);
    for (; seeds->count < (int)comparison->inlier_count; seeds->count++) {
        const GyreCorrespondence *inlier = &comparison->inliers[seeds->count];
        items[seeds->count] = tentative_of(&a_frame, &a->features.keypoints[inlier->a_feature], &b_frame,
                                           &b->features.keypoints[inlier->b_feature]);
        items[seeds->count].a_feature = inlier->a_feature;
        seeds->items[seeds->count] = seeds->count;
    }
}

bool comparison_grow(const GyreEngine *engine, const View *a, const View *b, Comparison *comparison) {
    Tentatives matches = {.items = array_new(comparison->inlier_count, sizeof(Tentative))};
    Subset inliers = {array_new(a->features.count, sizeof(int)), 0};
    Expectation *expected = array_new(a->features.count, sizeof *expected);
    bool done = matches.items != NULL && inliers.items != NULL && expected != NULL;
    if (done) {
        take_seeds(a, b, comparison, matches.items, &inliers);
    }
    float slack = max_float(SLACK, SLACK_PIXELS * (float)view_frame(b).m[0]);
    for (int round = 0; done && round < ROUNDS; round++) {
        expect(a, matches.items, inliers, expected);
        free(matches.items);
        done = pair_expected_features(engine->level, a, b, expected, engine->settings.verify.ratio,
                                      CHANCE_COST, &matches);
        for (int i = 0; done && i < matches.count; i++) {
            matches.items[i].slack = slack;
        }
        done = done && epipolar_consensus(&matches, &inliers);
    }
    done = done && keep_sharpest(&matches, &inliers);
    /* Through a fisheye, or with a rolling shutter, no epipolar geometry fits so closely. */
    if (done && (size_t)inliers.count > comparison->inlier_count) {
        done = comparison_take_matches(comparison, a, b, &matches, inliers, (Subset){0});
    }
    for (size_t i = 0; done && i < comparison->inlier_count; i++) {
        GyreCorrespondence *inlier = &comparison->inliers[i];
        inlier->a_feature = first_feature_at(&a->features, inlier->a_feature);
        inlier->b_feature = first_feature_at(&b->features, inlier->b_feature);
    }
    free(matches.items);
    free(inliers.items);
    free(expected);
    return done;
}
