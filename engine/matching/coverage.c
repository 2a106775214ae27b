#include "engine/matching/coverage.h"

#include "base/numbers.h"

#include <math.h>

/* The features' bounding box is cut into about this many square cells. */
enum { CELLS = 64, MOST_CELLS = 3 * CELLS + 3 };

static const double RIM_WEIGHT = 0.05;

/* Lines are tried through pairs of the best inliers, and are about as wide as a row of print. */
enum { LINE_ENDS = 10 };
static const double LINE_REACH = 0.025;

/* An image, and what the other one can show of it. */
typedef struct {
    const Features *own, *other;
    double fullness; /* the features that could have matched, for each of `own` */
    const Matrix *to_other;
    float finest; /* the least scale among the other's keypoints */
} Side;

typedef struct {
    float left, top, width, height, side;
    int columns, rows;
} Grid;

static float finest_scale(const Features *features) {
    float finest = INFINITY;
    for (int i = 0; i < features->count; i++) {
        finest = min_float(finest, features->keypoints[i].scale);
    }
    return finest;
}

static bool is_shared(const Side *side, const Keypoint *keypoint) {
    Point point = {keypoint->x, keypoint->y};
    return side->to_other == NULL ||
           (matrix_lands_within(side->to_other, point, side->other->width, side->other->height) &&
            keypoint->scale * keypoint->scale *
                    fabs(jacobian_determinant(matrix_jacobian(side->to_other, point))) >=
                side->finest * side->finest);
}

static Grid lay_grid(const Side *side) {
    Grid grid = {.left = INFINITY, .top = INFINITY};
    float right = -INFINITY;
    float bottom = -INFINITY;
    for (const Keypoint *point = side->own->keypoints; point < side->own->keypoints + side->own->count;
         point++) {
        if (is_shared(side, point)) {
            grid.left = min_float(grid.left, point->x);
            grid.top = min_float(grid.top, point->y);
            right = max_float(right, point->x + 1);
            bottom = max_float(bottom, point->y + 1);
        }
    }
    if (right > grid.left) {
        float width = grid.width = right - grid.left;
        float height = grid.height = bottom - grid.top;
        grid.side = max_float(sqrtf(width * height / CELLS), max_float(width, height) / CELLS);
        grid.columns = (int)(width / grid.side) + 1;
        grid.rows = (int)(height / grid.side) + 1;
    }
    return grid;
}

static int cell_at(const Grid *grid, float x, float y) {
    return (int)min_float(max_float((y - grid->top) / grid->side, 0), (float)grid->rows - 1) * grid->columns +
           (int)min_float(max_float((x - grid->left) / grid->side, 0), (float)grid->columns - 1);
}

/* Frames, captions, toolbars and stamps keep to the rim, so the middle counts for more. */
static double centrality(const Grid *grid, int cell) {
    int row = cell / grid->columns;
    double x = (cell % grid->columns + 0.5) * grid->side / grid->width;
    double y = (row + 0.5) * grid->side / grid->height;
    return fmax(pow(fmax(4 * x * (1 - x), 0), 2), RIM_WEIGHT) *
           fmax(pow(fmax(4 * y * (1 - y), 0), 2), RIM_WEIGHT);
}

static Point place_of(const GyreCorrespondence *inlier, bool in_b) {
    return in_b ? (Point){inlier->b_x, inlier->b_y} : (Point){inlier->a_x, inlier->a_y};
}

static double share_in_line(const Features *own, const GyreCorrespondence *inliers, size_t count, bool in_b) {
    double reach = LINE_REACH * sqrt((double)own->width * own->height);
    size_t most = 0;
    for (size_t first = 0; first < min_size(count, LINE_ENDS); first++) {
        for (size_t second = 0; second < first; second++) {
            Point from = place_of(&inliers[first], in_b);
            Point to = place_of(&inliers[second], in_b);
            double limit = reach * hypot(to.x - from.x, to.y - from.y);
            size_t near = 0;
            for (size_t i = 0; i < count; i++) {
                Point point = place_of(&inliers[i], in_b);
                near +=
                    fabs((to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x)) < limit;
            }
            most = max_size(most, near);
        }
    }
    return (double)most / (double)count;
}

static Coverage measure_side(const Side *side, const GyreCorrespondence *inliers, size_t count, bool in_b) {
    Grid grid = lay_grid(side);
    if (grid.columns == 0) {
        return (Coverage){0};
    }
    int features[MOST_CELLS] = {0};
    bool has_inlier[MOST_CELLS] = {0};
    double total = 0;
    for (const Keypoint *point = side->own->keypoints; point < side->own->keypoints + side->own->count;
         point++) {
        if (is_shared(side, point)) {
            features[cell_at(&grid, point->x, point->y)]++;
            total++;
        }
    }
    for (const GyreCorrespondence *inlier = inliers; inlier < inliers + count; inlier++) {
        has_inlier[in_b ? cell_at(&grid, inlier->b_x, inlier->b_y)
                        : cell_at(&grid, inlier->a_x, inlier->a_y)] = true;
    }

    double reached = 0;
    double expected = 0;
    for (int cell = 0; cell < grid.columns * grid.rows; cell++) {
        double weight = features[cell] * centrality(&grid, cell);
        reached += has_inlier[cell] ? weight : 0;
        expected += weight * (1 - pow(1 - features[cell] / total, (double)count));
    }
    return (Coverage){reached / expected, (double)count / (side->fullness * total),
                      (double)count / (side->fullness * side->own->count),
                      share_in_line(side->own, inliers, count, in_b)};
}

static double fullness_of(const View *view) {
    return view_most_matches(view) / (double)max_int(view_features(view, FEATURES_ORIENTED).count, 1);
}

Coverage coverage_measure(const View *view_a, const View *view_b, const Matrix *homography,
                          const GyreCorrespondence *inliers, size_t count) {
    Features a = view_features(view_a, FEATURES_ORIENTED);
    Features b = view_features(view_b, FEATURES_ORIENTED);
    Matrix back = homography != NULL ? matrix_inverse(*homography) : (Matrix){{0}};
    Side side_a = {&a, &b, fullness_of(view_a), homography, finest_scale(&b)};
    Side side_b = {&b, &a, fullness_of(view_b), homography != NULL ? &back : NULL, finest_scale(&a)};
    Coverage in_a = measure_side(&side_a, inliers, count, false);
    Coverage in_b = measure_side(&side_b, inliers, count, true);
    return (Coverage){fmax(in_a.reach, in_b.reach), fmax(in_a.recall, in_b.recall),
                      fmax(in_a.share, in_b.share), fmin(in_a.in_line, in_b.in_line)};
}
