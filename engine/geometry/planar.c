/* One match proposes a similarity, the matches that agree with it give an affine map, and that grows into a
 * homography by turns of choosing inliers and fitting them. */
#include "engine/geometry/planar.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"
#include "base/ranking.h"
#include "engine/geometry/fit.h"
#include "engine/geometry/voters.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* Every seed is compared with every voter, so these two bound the work on a pair. */
    MAX_SEEDS = 96,
    MAX_VOTERS = 256,
    /* Growing is the slow step, so it is kept for a few seeds that other matches agree with. */
    LEAST_SEED_VOTES = 3,
    SEEDS_GROWN = 4,
    AFFINE_TRIALS = 24,
    MAX_GROWTH_ROUNDS = 8,
    /* A homography through fewer matches can fit anything. */
    LEAST_FOR_HOMOGRAPHY = 10,
    POLISH_ROUNDS = 8
};

/* SIFT finds nothing again in a view that is squeezed more than this. */
static const double MAX_SQUEEZE = 4.5;
static const float TURN_TOLERANCE = 0.6F;

/* While a model grows, matches this many slacks away may pull it toward them. */
static const float GROWTH_REACH = 2;
static const float NEAR_REACH = 1.5F;

/* As a share of the mean miss. Narrow enough that the fit settles on one plane, not between two. */
static const double CAUCHY_WIDTH = 0.5;

/* Growth ends with a round that adds at most one inlier in this many, since another would change little. */
enum { SETTLED_GROWTH = 50 };

/* Keeps the width of the Cauchy loss above 0 where every inlier fits exactly, as in a copy. */
static const double MISS_FLOOR = 1e-4;

typedef struct {
    const Tentatives *matches;
    Subset agreeing, trial;
    float *weights;
    Random random;
} Search;

static inline double squared_miss(const Matrix *model, const Tentative *match) {
    Point image = matrix_apply(model, (Point){match->a_x, match->a_y});
    return (image.x - match->b_x) * (image.x - match->b_x) + (image.y - match->b_y) * (image.y - match->b_y);
}

/* A linear map is a similarity plus a reflected one. The first must be the keypoints' own, and the larger. */
static bool shape_agrees(const Matrix *model, const Tentative *match) {
    Point point = {match->a_x, match->a_y};
    Jacobian map = matrix_jacobian(model, point);
    Point turn = {(map.across.x + map.down.y) / 2, (map.across.y - map.down.x) / 2};
    Point shear = {(map.across.x - map.down.y) / 2, (map.across.y + map.down.x) / 2};
    double limit = (MAX_SQUEEZE - 1) / (MAX_SQUEEZE + 1);
    return matrix_depth(model, point) > 0 &&
           shear.x * shear.x + shear.y * shear.y < limit * limit * (turn.x * turn.x + turn.y * turn.y) &&
           turns_agree((float)turn.x, (float)turn.y, match->turn_x, match->turn_y, TURN_TOLERANCE);
}

static inline bool is_inlier(const Matrix *model, const Tentative *match, float reach) {
    return squared_miss(model, match) < reach * reach * match->slack * match->slack &&
           shape_agrees(model, match);
}

static void choose_inliers(const Tentatives *matches, const Matrix *model, float reach, Subset *inliers) {
    inliers->count = 0;
    for (int i = 0; i < matches->count; i++) {
        if (is_inlier(model, &matches->items[i], reach)) {
            inliers->items[inliers->count++] = i;
        }
    }
}

/* The best of some affine maps through the seed and two matches that agree with it. */
static Matrix propose(Search *search, int seed) {
    const Tentative *items = search->matches->items;
    Subset *agreeing = &search->agreeing;
    agreeing->count = 0;
    for (int i = 0; i < min_int(search->matches->strong_count, MAX_VOTERS); i++) {
        if (i != seed && tentatives_agree(&items[seed], &items[i])) {
            agreeing->items[agreeing->count++] = i;
        }
    }

    Matrix best = {{NAN}};
    int most = 1;
    for (int trial = 0; trial < min_int(AFFINE_TRIALS, agreeing->count * agreeing->count); trial++) {
        int sample[3] = {seed, agreeing->items[random_below(&search->random, agreeing->count)],
                         agreeing->items[random_below(&search->random, agreeing->count)]};
        Matrix model = fit_affine(items, (Subset){sample, 3});
        int count = 0;
        for (int i = 0; sample[1] != sample[2] && i < agreeing->count; i++) {
            count += is_inlier(&model, &items[agreeing->items[i]], 1);
        }
        if (count > most) {
            most = count;
            best = model;
        }
    }
    return best;
}

static Matrix fit(const Tentative *items, Subset subset) {
    return subset.count >= LEAST_FOR_HOMOGRAPHY ? fit_homography(items, subset, NULL)
                                                : fit_affine(items, subset);
}

/* Leaves the model's inliers in `search->trial`. */
static Matrix grow(Search *search, Matrix model) {
    const Tentatives *matches = search->matches;
    Subset *inliers = &search->trial;
    for (int round = 0, reached = AFFINE_SAMPLE_SIZE; round < MAX_GROWTH_ROUNDS; round++) {
        choose_inliers(matches, &model, GROWTH_REACH, inliers);
        if (inliers->count <= reached) {
            break;
        }
        reached = inliers->count + inliers->count / SETTLED_GROWTH;
        model = fit(matches->items, *inliers);
    }
    choose_inliers(matches, &model, 1, inliers);
    if (inliers->count > AFFINE_SAMPLE_SIZE) {
        model = fit(matches->items, *inliers);
        choose_inliers(matches, &model, 1, inliers);
    }
    return model;
}

/* Reweights with a Cauchy loss whose width follows the inliers' own misses, so the sharp ones decide. */
static Matrix polish(Search *search, Matrix model, Subset inliers) {
    const Tentative *items = search->matches->items;
    float *weights = search->weights;
    for (int round = 0; round < POLISH_ROUNDS; round++) {
        double mean_miss = MISS_FLOOR;
        for (int i = 0; i < inliers.count; i++) {
            const Tentative *match = &items[inliers.items[i]];
            weights[i] = (float)(sqrt(squared_miss(&model, match)) / match->slack);
            mean_miss += weights[i] / inliers.count;
        }
        for (int i = 0; i < inliers.count; i++) {
            const Tentative *match = &items[inliers.items[i]];
            double scale = matrix_depth(&model, (Point){match->a_x, match->a_y}) * match->slack;
            double miss = weights[i] / (CAUCHY_WIDTH * mean_miss);
            weights[i] = (float)(1 / (scale * scale * (1 + miss * miss)));
        }
        model = fit_homography(items, inliers, weights);
    }
    return model;
}

static int rank_seeds(const Tentatives *matches, Ranked seeds[MAX_SEEDS]) {
    int count = min_int(matches->strong_count, MAX_SEEDS);
    Voters voters;
    voters_take(matches, MAX_VOTERS, &voters);
    for (int seed = 0; seed < count; seed++) {
        int votes = 0;
        for (int i = 0; i < voters.count; i++) {
            Tentative voter = voter_at(&voters, i);
            votes += tentatives_agree(&matches->items[seed], &voter);
        }
        seeds[seed] = (Ranked){(float)votes, (uint32_t)seed};
    }
    ranking_sort(seeds, count, count);
    return count;
}

static void search_seeds(Search *search, Matrix *best, Subset *inliers) {
    const Tentatives *matches = search->matches;
    Ranked seeds[MAX_SEEDS];
    int count = rank_seeds(matches, seeds);
    for (int i = 0, grown = 0; i < count && grown < SEEDS_GROWN && seeds[i].score >= LEAST_SEED_VOTES; i++) {
        if (inliers->count > 0 && is_inlier(best, &matches->items[seeds[i].item], GROWTH_REACH)) {
            continue;
        }
        grown++;
        Matrix model = grow(search, propose(search, (int)seeds[i].item));
        if (search->trial.count > inliers->count) {
            *best = model;
            inliers->count = search->trial.count;
            memcpy(inliers->items, search->trial.items, inliers->count * sizeof *inliers->items);
        }
    }
}

void planar_near_misses(const Tentatives *matches, const Matrix *homography, Subset *near) {
    near->count = 0;
    for (int i = 0; i < matches->count; i++) {
        if (is_inlier(homography, &matches->items[i], NEAR_REACH) &&
            !is_inlier(homography, &matches->items[i], 1)) {
            near->items[near->count++] = i;
        }
    }
}

bool planar_find(const Tentatives *matches, Matrix *homography, Subset *inliers) {
    inliers->count = 0;
    Search search = {.matches = matches,
                     .agreeing.items = array_new(matches->count, sizeof(int)),
                     .trial.items = array_new(matches->count, sizeof(int)),
                     .weights = array_new(matches->count, sizeof(float))};
    bool ready = search.agreeing.items != NULL && search.trial.items != NULL && search.weights != NULL;
    if (ready) {
        search_seeds(&search, homography, inliers);
    }
    if (ready && inliers->count >= LEAST_FOR_HOMOGRAPHY) {
        *homography = polish(&search, *homography, *inliers);
        choose_inliers(matches, homography, 1, inliers);
    }
    free(search.agreeing.items);
    free(search.trial.items);
    free(search.weights);
    return ready;
}
