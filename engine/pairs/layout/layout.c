#include "engine/pairs/layout/layout.h"

#include "base/memory.h"
#include "base/ranking.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SHARE_GRID = 12 };

bool layout_new(size_t shot_count, size_t join_count, Layout *layout) {
    *layout = (Layout){.shot_count = shot_count,
                       .join_count = join_count,
                       .shots = array_new_zeroed(shot_count, sizeof(Shot)),
                       .joins = array_new_zeroed(join_count, sizeof(Join)),
                       .lenses = array_new_zeroed(shot_count, sizeof(Lens))};
    return layout->shots != NULL && layout->joins != NULL && layout->lenses != NULL;
}

bool layout_copy(const Layout *layout, Layout *copy) {
    if (!layout_new(layout->shot_count, layout->join_count, copy)) {
        return false;
    }
    memcpy(copy->shots, layout->shots, layout->shot_count * sizeof(Shot));
    memcpy(copy->joins, layout->joins, layout->join_count * sizeof(Join));
    return adjacency_new(copy->shot_count, copy->joins, copy->join_count, sizeof(Join), &copy->adjacency);
}

void layout_free(Layout *layout) {
    free(layout->shots);
    free(layout->joins);
    free(layout->lenses);
    adjacency_free(&layout->adjacency);
    *layout = (Layout){0};
}

Matrix camera_to_world(const Camera *camera, double focal) {
    return matrix_then(matrix_then((Matrix){{1, 0, 0, 0, 1, 0, 0, 0, focal}}, camera->rotation),
                       matrix_scaling(camera->height, camera->height, camera->foot.x, camera->foot.y));
}

Matrix layout_map(const Layout *layout, uint32_t from, uint32_t to) {
    const Shot *a = &layout->shots[from];
    const Shot *b = &layout->shots[to];
    return matrix_then(camera_to_world(&a->camera, layout->lenses[a->lens].focal),
                       matrix_inverse(camera_to_world(&b->camera, layout->lenses[b->lens].focal)));
}

double shot_share_within(const Shot *shot, const Matrix *map, const Shot *other) {
    int within = 0;
    for (int row = 0; row < SHARE_GRID; row++) {
        for (int column = 0; column < SHARE_GRID; column++) {
            Point point = {((2.0 * column + 1) / SHARE_GRID - 1) * shot->corner.x,
                           ((2.0 * row + 1) / SHARE_GRID - 1) * shot->corner.y};
            Point image = matrix_apply(map, point);
            within += matrix_depth(map, point) > 0 && fabs(image.x) < other->corner.x &&
                      fabs(image.y) < other->corner.y;
        }
    }
    return (double)within / (SHARE_GRID * SHARE_GRID);
}

double layout_typical(const Layout *layout, size_t offset) {
    Ranked *ranking = array_new(layout->join_count, sizeof *ranking);
    if (ranking == NULL) {
        return NAN;
    }
    double half = 0;
    for (size_t i = 0; i < layout->join_count; i++) {
        double value = *(const double *)((const char *)&layout->joins[i] + offset);
        ranking[i] = (Ranked){isnan(value) ? -INFINITY : -(float)value, (uint32_t)i};
        half += join_weight(&layout->joins[i]) / 2;
    }
    ranking_sort(ranking, layout->join_count, layout->join_count);
    double typical = INFINITY;
    for (size_t i = 0; i < layout->join_count && half > 0; i++) {
        typical = -ranking[i].score;
        half -= join_weight(&layout->joins[ranking[i].item]);
    }
    free(ranking);
    return typical;
}
