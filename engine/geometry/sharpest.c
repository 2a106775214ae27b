#include "engine/geometry/sharpest.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/ranking.h"
#include "engine/geometry/epipolar.h"
#include "engine/geometry/fit.h"

#include <math.h>
#include <stdlib.h>

/* The distortion is sought on a sample, by halving steps from the first. */
enum { FEWEST = 60, SAMPLE = 400, STEPS = 5 };
static const double FIRST_STEP = 0.08;

/* Of a pair's inliers, the share that is kept. */
static const double KEPT_SHARE = 0.72;

typedef struct {
    const Tentatives *matches;
    Subset inliers;
    Tentative *straight; /* with no distortion */
    int *all;
    Ranked *ranking;
} Work;

/* Ranks `count` evenly spaced inliers by their misses, with the kept ones first, and returns the sum of
 * theirs. */
static double rank_at(const Work *work, double distortion, int count) {
    for (int i = 0; i < count; i++) {
        Tentative match = work->matches->items[work->inliers.items[(size_t)i * work->inliers.count / count]];
        Point a = undistorted((Point){match.a_x, match.a_y}, distortion);
        Point b = undistorted((Point){match.b_x, match.b_y}, distortion);
        work->straight[i] = (Tentative){
            .a_x = (float)a.x,
            .a_y = (float)a.y,
            .b_x = (float)b.x,
            .b_y = (float)b.y,
            .slack = (float)(1 + 2 * distortion * (match.b_x * match.b_x + match.b_y * match.b_y))};
        work->all[i] = i;
    }
    int kept = (int)(KEPT_SHARE * count);
    double sum = 0;
    for (int round = 0; round < 2; round++) {
        Matrix fundamental = fit_fundamental(work->straight, (Subset){work->all, round == 0 ? count : kept});
        for (int i = 0; i < count; i++) {
            double miss =
                epipolar_squared_miss(&fundamental, &work->straight[i]) / pow(work->straight[i].slack, 2);
            work->ranking[i] = (Ranked){-(float)fmin(miss, 1), (uint32_t)i};
        }
        ranking_sort(work->ranking, (size_t)count, (size_t)kept);
        sum = 0;
        for (int i = 0; i < kept; i++) {
            work->all[i] = (int)work->ranking[i].item;
            sum -= work->ranking[i].score;
        }
    }
    return sum;
}

static double find_distortion(const Work *work) {
    int count = min_int(work->inliers.count, SAMPLE);
    double best = 0;
    double least = rank_at(work, best, count);
    for (int step = 0; step < STEPS; step++) {
        double from = best;
        for (int side = -1; side <= 1; side += 2) {
            double distortion = from + side * ldexp(FIRST_STEP, -step);
            double sum = rank_at(work, distortion, count);
            best = sum < least ? distortion : best;
            least = fmin(least, sum);
        }
    }
    return best;
}

static int compare_places(const void *a, const void *b) {
    return ORDER(*(const int *)a, *(const int *)b);
}

bool keep_sharpest(const Tentatives *matches, Subset *inliers) {
    size_t count = (size_t)inliers->count;
    if (count < FEWEST) {
        return true;
    }
    Work work = {matches, *inliers, array_new(count, sizeof(Tentative)), array_new(count, sizeof(int)),
                 array_new(count, sizeof(Ranked))};
    bool ready = work.straight != NULL && work.all != NULL && work.ranking != NULL;
    if (ready) {
        rank_at(&work, find_distortion(&work), inliers->count);
        inliers->count = (int)(KEPT_SHARE * inliers->count);
        array_sort(work.all, (size_t)inliers->count, sizeof(int), compare_places);
        for (int i = 0; i < inliers->count; i++) {
            inliers->items[i] = inliers->items[work.all[i]];
        }
    }
    free(work.straight);
    free(work.all);
    free(work.ranking);
    return ready;
}
