#include "engine/matching/pairing.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/ranking.h"

#include <math.h>
#include <stdlib.h>

/* A match's slack is this many frame units, plus a share of the keypoint's scale: large ones are vague. */
static const float BASE_SLACK = 0.008F;
static const float SCALE_SLACK = 0.3F;

/* One match to a cell of this grid. SIFT often has several keypoints at one place, and they are one witness.
 */
enum { PLACE_GRID = 256 };

typedef struct {
    uint8_t taken[PLACE_GRID][PLACE_GRID / 8];
    float x_scale, y_scale;
} Places;

static void places_clear(Places *places, const Features *features) {
    *places = (Places){.x_scale = PLACE_GRID / (float)features->width,
                       .y_scale = PLACE_GRID / (float)features->height};
}

static uint8_t *place_of(Places *places, const Keypoint *point, uint8_t *bit) {
    int column = clamp_int((int)(point->x * places->x_scale), 0, PLACE_GRID - 1);
    int row = clamp_int((int)(point->y * places->y_scale), 0, PLACE_GRID - 1);
    *bit = (uint8_t)(1 << column % 8);
    return &places->taken[row][column / 8];
}

static bool claim_places(Places places[2], const Keypoint *a, const Keypoint *b) {
    uint8_t a_bit;
    uint8_t b_bit;
    uint8_t *a_place = place_of(&places[0], a, &a_bit);
    uint8_t *b_place = place_of(&places[1], b, &b_bit);
    if ((*a_place & a_bit) != 0 || (*b_place & b_bit) != 0) {
        return false;
    }
    *a_place |= a_bit;
    *b_place |= b_bit;
    return true;
}

Tentative tentative_of(const Matrix *a_frame, const Keypoint *a, const Matrix *b_frame, const Keypoint *b) {
    float b_scale = b->scale * (float)b_frame->m[0];
    float growth = b_scale / (a->scale * (float)a_frame->m[0]);
    float turn = b->angle - a->angle;
    return (Tentative){.a_x = (float)(a->x * a_frame->m[0] + a_frame->m[2]),
                       .a_y = (float)(a->y * a_frame->m[4] + a_frame->m[5]),
                       .b_x = (float)(b->x * b_frame->m[0] + b_frame->m[2]),
                       .b_y = (float)(b->y * b_frame->m[4] + b_frame->m[5]),
                       .turn_x = turn != 0 ? growth * cosf(turn) : growth,
                       .turn_y = turn != 0 ? growth * sinf(turn) : 0,
                       .b_scale = b_scale,
                       .slack = BASE_SLACK * sqrtf(growth) + SCALE_SLACK * b_scale};
}

/* Beside upright features, the weaker oriented ones add little but time. */
enum { AMPLE_ORIENTED = 700 };

typedef struct {
    const View *a, *b;
    Nearest *nearest; /* for each of A's features, among those of its kind */
    uint32_t *suitors;
    Ranked *ranking; /* A's features that keep their choice, scored by their ratios, negated */
    size_t count;
} Choices;

/* Of several features that choose one target, only the cheapest stays. */
static bool choose_targets(CpuLevel level, HistogramSearch search, FeatureKind kind, Choices *choices) {
    int first = view_first(choices->a, kind);
    int count = view_features(choices->a, kind).count;
    if (kind == FEATURES_ORIENTED && choices->a->upright_count > 0 && choices->b->upright_count > 0) {
        count = min_int(count, max_int(AMPLE_ORIENTED, count / 2));
    }
    int target_count = view_features(choices->b, kind).count;
    Nearest *nearest = choices->nearest + first;
    if (count == 0 || target_count < 2) {
        return true;
    }
    if (!histograms_search(level, search, choices->a->histograms + first, count,
                           view_targets(choices->b, kind), nearest)) {
        return false;
    }

    uint32_t *suitors = choices->suitors;
    for (int target = 0; target < target_count; target++) {
        suitors[target] = NO_TARGET_KEY;
    }
    for (int i = 0; i < count; i++) {
        uint32_t key = (uint32_t)key_cost(nearest[i].best) << 16 | (uint32_t)i;
        uint32_t *suitor = &suitors[key_target(nearest[i].best)];
        *suitor = key < *suitor ? key : *suitor;
    }
    for (int target = 0; target < target_count; target++) {
        if (suitors[target] != NO_TARGET_KEY) {
            int i = key_target(suitors[target]);
            float ratio = (float)key_cost(nearest[i].best) /
                          (float)max_int(key_cost(nearest[i].second), LEAST_RIVAL_COST);
            choices->ranking[choices->count++] = (Ranked){-ratio, (uint32_t)(first + i)};
        }
    }
    return true;
}

static void make_tentatives(const Choices *choices, double ratio, Tentatives *matches) {
    const View *a = choices->a;
    const View *b = choices->b;
    Matrix a_frame = view_frame(a);
    Matrix b_frame = view_frame(b);
    Places places[2];
    places_clear(&places[0], &a->features);
    places_clear(&places[1], &b->features);
    for (size_t i = 0; i < choices->count; i++) {
        int a_feature = (int)choices->ranking[i].item;
        FeatureKind kind = view_kind(a, a_feature);
        int b_feature = view_first(b, kind) + key_target(choices->nearest[a_feature].best);
        const Keypoint *a_point = &a->features.keypoints[a_feature];
        const Keypoint *b_point = &b->features.keypoints[b_feature];
        if (claim_places(places, a_point, b_point)) {
            Tentative *match = &matches->items[matches->count++];
            *match = tentative_of(&a_frame, a_point, &b_frame, b_point);
            match->cost = (float)key_cost(choices->nearest[a_feature].best);
            match->a_feature = a_feature;
            match->b_feature = b_feature;
            matches->strong_count += -choices->ranking[i].score <= ratio;
        }
    }
}

bool pair_features(CpuLevel level, HistogramSearch search, const View *a, const View *b, double ratio,
                   Tentatives *matches) {
    int count = a->features.count;
    *matches = (Tentatives){.items = array_new(count, sizeof(Tentative))};
    Choices choices = {.a = a,
                       .b = b,
                       .nearest = array_new(count, sizeof(Nearest)),
                       .suitors = array_new(b->features.count, sizeof(uint32_t)),
                       .ranking = array_new(count, sizeof(Ranked))};
    bool ready = matches->items != NULL && choices.nearest != NULL && choices.suitors != NULL &&
                 choices.ranking != NULL;
    for (FeatureKind kind = 0; ready && kind < FEATURE_KINDS; kind++) {
        ready = choose_targets(level, search, kind, &choices);
    }
    if (ready) {
        ranking_sort(choices.ranking, choices.count, choices.count);
        make_tentatives(&choices, ratio, matches);
    }
    free(choices.nearest);
    free(choices.suitors);
    free(choices.ranking);
    return ready;
}
