#include "extract/sift/budget.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/ranking.h"

#include <math.h>
#include <stdlib.h>

/* Large keypoints survive shrinking and blur, and so are found again more often than their contrast suggests.
 */
static const float SCALE_POWER = 0.5F;

/* The n-th best keypoint of a grid cell counts as (n + free) ^ -power. */
typedef struct {
    int grid_side;
    float free, power;
} Crowding;

enum { MOST_GRID_SIDE = 24 };

static const Crowding MILD_CROWDING = {8, 4, 0.5F};

/* With this, even a small, faint thing in a busy photo gets a few. */
static const Crowding EVEN_CROWDING = {MOST_GRID_SIDE, 0.5F, 1};

static void discount_crowds(const OctaveKeypoints *keypoints, int width, int height, Crowding crowding,
                            Ranked *ranking) {
    int side = crowding.grid_side;
    int taken[MOST_GRID_SIDE][MOST_GRID_SIDE] = {0};
    for (size_t i = 0; i < keypoints->count; i++) {
        const OctaveKeypoint *keypoint = &keypoints->items[ranking[i].item];
        int column = clamp_int((int)(keypoint->x * (float)side / (float)width), 0, side - 1);
        int row = clamp_int((int)(keypoint->y * (float)side / (float)height), 0, side - 1);
        ranking[i].score *= powf((float)taken[row][column]++ + crowding.free, -crowding.power);
    }
}

static bool choose(const OctaveKeypoints *keypoints, int width, int height, Crowding crowding, size_t wanted,
                   OctaveKeypoints *result) {
    wanted = min_size(wanted, keypoints->count);
    Ranked *ranking = array_new(keypoints->count, sizeof *ranking);
    OctaveKeypoint *chosen = array_new(wanted, sizeof *chosen);
    if (ranking == NULL || chosen == NULL) {
        free(ranking);
        free(chosen);
        return false;
    }

    for (size_t i = 0; i < keypoints->count; i++) {
        ranking[i] = (Ranked){keypoints->items[i].contrast * powf(keypoints->items[i].sigma, SCALE_POWER),
                              (uint32_t)i};
    }
    ranking_sort(ranking, keypoints->count, keypoints->count);
    discount_crowds(keypoints, width, height, crowding, ranking);
    ranking_sort(ranking, keypoints->count, wanted);

    for (size_t i = 0; i < wanted; i++) {
        chosen[i] = keypoints->items[ranking[i].item];
    }
    free(ranking);
    *result = (OctaveKeypoints){chosen, wanted, wanted};
    return true;
}

bool budget_choose(const OctaveKeypoints *keypoints, int width, int height, FeatureKind kind, size_t wanted,
                   OctaveKeypoints *result) {
    if (kind == FEATURES_ORIENTED) {
        return choose(keypoints, width, height, MILD_CROWDING, wanted, result);
    }
    OctaveKeypoints even = {0};
    bool done = choose(keypoints, width, height, EVEN_CROWDING, wanted, &even) &&
                choose(&even, width, height, MILD_CROWDING, wanted, result);
    free(even.items);
    return done;
}
