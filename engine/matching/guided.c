#include "engine/matching/guided.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/ranking.h"
#include "engine/matching/pairing.h"

#include <math.h>
#include <stdlib.h>

enum { GRID_SIDE = 48, CELLS = GRID_SIDE * GRID_SIDE, MOST_RIVALS = 64 };

static const float TURN_TOLERANCE = 0.55F;

/* A keypoint in frame units, with its scale and its angle as one complex number. */
typedef struct {
    float x, y, turn_x, turn_y;
} Mark;

/* B's features, cell by cell. */
typedef struct {
    const View *view;
    Matrix to_pixels;
    int starts[CELLS + 2];
    int *features;
    Mark *marks;
} Grid;

static Mark mark_of(const Matrix *frame, const Keypoint *point) {
    Point place = matrix_apply(frame, (Point){point->x, point->y});
    float scale = point->scale * (float)frame->m[0];
    return (Mark){(float)place.x, (float)place.y, scale * cosf(point->angle), scale * sinf(point->angle)};
}

static int cell_along(float place, int length) {
    return (int)min_float(max_float(place * GRID_SIDE / (float)length, 0), GRID_SIDE - 1);
}

static int cell_of(const Features *features, int feature) {
    return cell_along(features->keypoints[feature].y, features->height) * GRID_SIDE +
           cell_along(features->keypoints[feature].x, features->width);
}

static void fill_grid(Grid *grid) {
    const Features *features = &grid->view->features;
    for (int i = 0; i < features->count; i++) {
        grid->starts[cell_of(features, i) + 2]++;
    }
    for (int cell = 2; cell < CELLS + 2; cell++) {
        grid->starts[cell] += grid->starts[cell - 1];
    }
    Matrix frame = view_frame(grid->view);
    for (int i = 0; i < features->count; i++) {
        int place = grid->starts[cell_of(features, i) + 1]++;
        grid->features[place] = i;
        grid->marks[place] = mark_of(&frame, &features->keypoints[i]);
    }
}

/* Those in the window that turn as expected. */
static int gather(const Grid *grid, Mark own, const Expectation *expected, int found[MOST_RIVALS]) {
    const Features *features = &grid->view->features;
    Point centre = matrix_apply(&grid->to_pixels, (Point){expected->x, expected->y});
    float x = (float)centre.x;
    float y = (float)centre.y;
    float radius = expected->radius * (float)grid->to_pixels.m[0];
    int left = cell_along(x - radius, features->width);
    int right = cell_along(x + radius, features->width);
    float turn_x = own.turn_x * expected->turn_x - own.turn_y * expected->turn_y;
    float turn_y = own.turn_x * expected->turn_y + own.turn_y * expected->turn_x;
    int count = 0;
    for (int row = cell_along(y - radius, features->height); row <= cell_along(y + radius, features->height);
         row++) {
        int end = grid->starts[row * GRID_SIDE + right + 1];
        for (int i = grid->starts[row * GRID_SIDE + left]; i < end && count < MOST_RIVALS; i++) {
            const Mark *mark = &grid->marks[i];
            float gap = (mark->x - expected->x) * (mark->x - expected->x) +
                        (mark->y - expected->y) * (mark->y - expected->y);
            found[count] = grid->features[i];
            count += (int)(gap < expected->radius * expected->radius) &
                     (int)turns_agree(mark->turn_x, mark->turn_y, turn_x, turn_y, TURN_TOLERANCE);
        }
    }
    return count;
}

static Nearest cheapest(const HistogramKernels *kernels, const Histograms *query, const Histograms *targets,
                        const int *found, int count) {
    HistogramBlock blocks[MOST_RIVALS / BLOCK_TARGETS];
    size_t block_count = histogram_block_count((size_t)count);
    for (size_t i = 0; i < block_count * BLOCK_TARGETS; i++) {
        HistogramBlock *block = &blocks[i / BLOCK_TARGETS];
        histogram_block_place(block, i % BLOCK_TARGETS, &targets[found[min_size(i, (size_t)count - 1)]]);
        block->labels[i % BLOCK_TARGETS] = i < (size_t)count ? (uint64_t)found[i] : NO_TARGET_KEY;
    }
    Nearest nearest;
    kernels->find_nearest(query, 1, blocks, block_count, &nearest);
    return nearest;
}

int first_feature_at(const Features *features, int feature) {
    const Keypoint *points = features->keypoints;
    while (feature > 0 && points[feature - 1].x == points[feature].x &&
           points[feature - 1].y == points[feature].y) {
        feature--;
    }
    return feature;
}

/* Gives each of A's features that finds a partner, scored by its ratio, negated. Returns how many. */
static size_t choose(CpuLevel level, const View *a, const Grid *grid, const Expectation *expected,
                     double ratio, int chance_cost, Tentative *chosen, Ranked *ranking) {
    const View *b = grid->view;
    Matrix a_frame = view_frame(a);
    Matrix b_frame = view_frame(b);
    int found[MOST_RIVALS] = {0};
    size_t count = 0;
    for (int i = 0; i < a->features.count; i++) {
        int found_count = expected[i].radius > 0 ? gather(grid, mark_of(&a_frame, &a->features.keypoints[i]),
                                                          &expected[i], found)
                                                 : 0;
        if (found_count == 0) {
            continue;
        }
        Nearest nearest =
            cheapest(histogram_kernels(level), &a->histograms[i], b->histograms, found, found_count);
        float cost = (float)key_cost(nearest.best);
        float share = cost / (float)clamp_int(key_cost(nearest.second), LEAST_RIVAL_COST, chance_cost);
        if (share <= ratio) {
            Tentative *match = &chosen[count];
            *match = tentative_of(&a_frame, &a->features.keypoints[i], &b_frame,
                                  &b->features.keypoints[key_target(nearest.best)]);
            match->cost = cost;
            match->a_feature = i;
            match->b_feature = key_target(nearest.best);
            ranking[count] = (Ranked){-share, (uint32_t)count};
            count++;
        }
    }
    return count;
}

bool pair_expected_features(CpuLevel level, const View *a, const View *b, const Expectation *expected,
                            double ratio, int chance_cost, Tentatives *matches) {
    size_t a_count = (size_t)a->features.count;
    *matches = (Tentatives){.items = array_new(a_count, sizeof(Tentative))};
    Grid grid = {b,
                 matrix_inverse(view_frame(b)),
                 {0},
                 array_new(b->features.count, sizeof(int)),
                 array_new(b->features.count, sizeof(Mark))};
    Tentative *chosen = array_new(a_count, sizeof *chosen);
    Ranked *ranking = array_new(a_count, sizeof *ranking);
    bool *is_taken = array_new_zeroed(a_count + (size_t)b->features.count, sizeof *is_taken);
    bool ready = matches->items != NULL && grid.features != NULL && grid.marks != NULL && chosen != NULL &&
                 ranking != NULL && is_taken != NULL;
    if (ready) {
        fill_grid(&grid);
        size_t count = choose(level, a, &grid, expected, ratio, chance_cost, chosen, ranking);
        ranking_sort(ranking, count, count);
        for (size_t i = 0; i < count; i++) {
            const Tentative *match = &chosen[ranking[i].item];
            bool *in_a = &is_taken[first_feature_at(&a->features, match->a_feature)];
            bool *in_b = &is_taken[a_count + (size_t)first_feature_at(&b->features, match->b_feature)];
            if (!*in_a && !*in_b) {
                *in_a = *in_b = true;
                matches->items[matches->count++] = *match;
            }
        }
        matches->strong_count = matches->count;
    }
    free(grid.features);
    free(grid.marks);
    free(chosen);
    free(ranking);
    free(is_taken);
    return ready;
}
