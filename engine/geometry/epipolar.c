#include "engine/geometry/epipolar.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"
#include "engine/geometry/fit.h"
#include "engine/geometry/voters.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* A wrong match seldom moves as this many of its neighbours do. */
    LEAST_NEIGHBOURS = 2,
    /* They are counted in runs of this many matches, until there are enough. */
    VOTER_RUN = 64,
    /* One more than the eight-point algorithm needs. */
    SAMPLE_SIZE = 9,
    /* RANSAC needs few trials after that filter, and more without it. */
    TRIALS = 32,
    MANY_TRIALS = 128,
    REFITS = 2
};

/* In frame units, in the image where the two are farther apart. */
static const float NEIGHBOURHOOD = 0.15F;

/* The share of a match's slack that it may lie off its line. */
static const float LINE_SLACK = 0.6F;

static inline bool are_neighbours(const Tentative *match, const Tentative *other, float limit) {
    float a_x = other->a_x - match->a_x;
    float a_y = other->a_y - match->a_y;
    float b_x = other->b_x - match->b_x;
    float b_y = other->b_y - match->b_y;
    float in_b = b_x * b_x + b_y * b_y;
    /* Keypoints on top of each other see the same pixels, and are no second opinion. */
    return (a_x * a_x + a_y * a_y < limit) & (in_b < limit) & (in_b > match->slack * match->slack);
}

static bool is_coherent(const Voters *voters, const Tentative *match, int needed) {
    for (int first = 0; needed > 0 && first < voters->count; first += VOTER_RUN) {
        int count = min_int(VOTER_RUN, voters->count - first);
        uint8_t is_near[VOTER_RUN] = {0};
        for (int i = 0; i < count; i++) {
            Tentative voter = voter_at(voters, first + i);
            is_near[i] = are_neighbours(match, &voter, NEIGHBOURHOOD * NEIGHBOURHOOD);
        }
        for (int start = 0; start < count; start += 8) {
            uint64_t bits;
            memcpy(&bits, is_near + start, sizeof bits);
            for (; bits != 0; bits &= bits - 1) {
                Tentative voter = voter_at(voters, first + start + __builtin_ctzll(bits) / 8);
                needed -= tentatives_agree(match, &voter);
            }
        }
    }
    return needed <= 0;
}

double epipolar_squared_miss(const Matrix *fundamental, const Tentative *match) {
    const double *f = fundamental->m;
    double in_b_x = f[0] * match->a_x + f[1] * match->a_y + f[2];
    double in_b_y = f[3] * match->a_x + f[4] * match->a_y + f[5];
    double in_a_x = f[0] * match->b_x + f[3] * match->b_y + f[6];
    double in_a_y = f[1] * match->b_x + f[4] * match->b_y + f[7];
    double residual =
        in_b_x * match->b_x + in_b_y * match->b_y + f[6] * match->a_x + f[7] * match->a_y + f[8];
    return residual * residual / (in_b_x * in_b_x + in_b_y * in_b_y + in_a_x * in_a_x + in_a_y * in_a_y);
}

static bool fits(const Matrix *fundamental, const Tentative *match) {
    double slack = LINE_SLACK * match->slack;
    return epipolar_squared_miss(fundamental, match) < slack * slack;
}

static void choose_inliers(const Tentative *items, Subset candidates, Matrix fundamental, Subset *inliers) {
    inliers->count = 0;
    for (int i = 0; i < candidates.count; i++) {
        inliers->items[inliers->count] = candidates.items[i];
        inliers->count += fits(&fundamental, &items[candidates.items[i]]);
    }
}

static void find_consensus(const Tentative *items, Subset candidates, int trials, Subset *trial,
                           Subset *inliers) {
    Random random = {0};
    for (int round = 0; round < trials && inliers->count < candidates.count - candidates.count / 30;
         round++) {
        /* One from each stretch of the list, so that none is drawn twice. */
        int sample[SAMPLE_SIZE];
        for (int i = 0; i < SAMPLE_SIZE; i++) {
            int first = i * candidates.count / SAMPLE_SIZE;
            sample[i] =
                candidates
                    .items[first + random_below(&random, (i + 1) * candidates.count / SAMPLE_SIZE - first)];
        }
        choose_inliers(items, candidates, fit_fundamental(items, (Subset){sample, SAMPLE_SIZE}), trial);

        for (int refit = 0; refit <= REFITS && trial->count > max_int(inliers->count, SAMPLE_SIZE - 1);
             refit++) {
            inliers->count = trial->count;
            memcpy(inliers->items, trial->items, trial->count * sizeof *trial->items);
            choose_inliers(items, candidates, fit_fundamental(items, *inliers), trial);
        }
    }
}

static bool find_among(const Tentatives *matches, int least_neighbours, int trials, Subset *inliers) {
    inliers->count = 0;
    Subset candidates = {array_new(matches->count, sizeof(int)), 0};
    Subset trial = {array_new(matches->count, sizeof(int)), 0};
    bool ready = candidates.items != NULL && trial.items != NULL;
    Voters voters;
    voters_take(matches, MOST_VOTERS, &voters);
    for (int i = 0; ready && i < matches->strong_count; i++) {
        if (is_coherent(&voters, &matches->items[i], least_neighbours)) {
            candidates.items[candidates.count++] = i;
        }
    }
    if (candidates.count >= SAMPLE_SIZE) {
        find_consensus(matches->items, candidates, trials, &trial, inliers);
    }
    free(candidates.items);
    free(trial.items);
    return ready;
}

bool epipolar_find(const Tentatives *matches, Subset *inliers) {
    return find_among(matches, LEAST_NEIGHBOURS, TRIALS, inliers);
}

bool epipolar_consensus(const Tentatives *matches, Subset *inliers) {
    return find_among(matches, 0, MANY_TRIALS, inliers);
}
