#include "engine/matching/leads.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/ranking.h"
#include "engine/matching/outlines.h"
#include "engine/matching/pairing.h"

#include <math.h>
#include <stdlib.h>

/* Only the part's largest features can be seen in the whole. */
enum { COARSE_FEATURES = 128 };

/* Colours are compared on a grid of this side, which leaves out a cell's width of rim. */
enum { GRID_SIDE = 8, GRID_VALUES = GRID_SIDE * GRID_SIDE * 3, CELL_SAMPLES = 2 };

static const double LARGEST_PART = 0.2;

/* In pixels of the whole's thumbnail. Fewer correlate with anything. */
static const double LEAST_AREA = 120;

/* One keypoint gives its place well, but its angle and scale only within about this. */
static const double NUDGE = 0.08;
enum { POLISHED_LEADS = 4, POLISH_ROUNDS = 4 };

typedef struct {
    Pictured part, whole;
    float colours[GRID_VALUES];
} Template;

/* The part turned and scaled about one of its points, which lands on a point of the whole. */
typedef struct {
    Point from, to, turn;
} Similarity;

bool is_small_part(const Matrix *to_whole, const Features *part, const Features *whole) {
    GyreOutline outline;
    return outline_of(to_whole, part->width, part->height, &outline) &&
           outline_area(&outline) < LARGEST_PART * whole->width * whole->height;
}

static Matrix to_matrix(Similarity map) {
    Point turn = map.turn;
    return (Matrix){{turn.x, -turn.y, map.to.x - turn.x * map.from.x + turn.y * map.from.y, turn.y, turn.x,
                     map.to.y - turn.y * map.from.x - turn.x * map.from.y, 0, 0, 1}};
}

/* Less their mean, at length 1. `map` leads from the grid's cells to the picture. Returns false if they leave
 * it. */
static bool sample_colours(const Picture *picture, const Matrix *map, int samples,
                           float colours[GRID_VALUES]) {
    float mean = 0;
    for (int cell = 0; cell < GRID_SIDE * GRID_SIDE; cell++) {
        int row = cell / GRID_SIDE;
        int sums[3] = {0};
        for (int i = 0; i < samples * samples; i++) {
            int line = i / samples;
            Point at = matrix_apply(
                map, (Point){cell % GRID_SIDE + (i % samples + 0.5) / samples, row + (line + 0.5) / samples});
            if (!(at.x >= 0 && at.y >= 0 && at.x < picture->width && at.y < picture->height)) {
                return false;
            }
            for (int band = 0; band < 3; band++) {
                sums[band] += picture_pixel(picture, (int)at.x, (int)at.y)[band];
            }
        }
        for (int band = 0; band < 3; band++) {
            colours[3 * cell + band] = (float)sums[band];
            mean += (float)sums[band] / GRID_VALUES;
        }
    }

    float squares = 1;
    for (int i = 0; i < GRID_VALUES; i++) {
        colours[i] -= mean;
        squares += colours[i] * colours[i];
    }
    for (int i = 0; i < GRID_VALUES; i++) {
        colours[i] /= sqrtf(squares);
    }
    return true;
}

static Matrix grid_to_thumbnail(const Features *part, Matrix to_image, Pictured image) {
    double across = part->width / (GRID_SIDE + 1.0);
    double down = part->height / (GRID_SIDE + 1.0);
    return matrix_then(matrix_then(matrix_scaling(across, down, across / 2, down / 2), to_image),
                       matrix_scaling((double)image.thumbnail->width / image.view->features.width,
                                      (double)image.thumbnail->height / image.view->features.height, 0, 0));
}

static float correlate(const Template *template, Similarity similarity) {
    const Features *part = &template->part.view->features;
    Matrix to_whole = to_matrix(similarity);
    Matrix map = grid_to_thumbnail(part, to_whole, template->whole);
    float colours[GRID_VALUES];
    if (!is_small_part(&to_whole, part, &template->whole.view->features) ||
        jacobian_determinant(matrix_jacobian(&map, (Point){0})) * GRID_SIDE * GRID_SIDE < LEAST_AREA ||
        !sample_colours(template->whole.thumbnail, &map, CELL_SAMPLES, colours)) {
        return -1;
    }
    float sum = 0;
    for (int i = 0; i < GRID_VALUES; i++) {
        sum += colours[i] * template->colours[i];
    }
    return sum;
}

static Lead polish(const Template *template, Similarity best) {
    static const Point NUDGES[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    float most = correlate(template, best);
    for (size_t i = 0; i < POLISH_ROUNDS * COUNT_OF(NUDGES); i++) {
        Point by = {1 + NUDGE * NUDGES[i % COUNT_OF(NUDGES)].x, NUDGE * NUDGES[i % COUNT_OF(NUDGES)].y};
        Similarity trial = {
            best.from,
            best.to,
            {best.turn.x * by.x - best.turn.y * by.y, best.turn.x * by.y + best.turn.y * by.x}};
        float correlation = correlate(template, trial);
        best = correlation > most ? trial : best;
        most = max_float(correlation, most);
    }
    return (Lead){to_matrix(best), most};
}

static Similarity similarity_of(const View *part, const View *whole, const Tentative *match) {
    const Keypoint *from = &part->features.keypoints[match->a_feature];
    const Keypoint *to = &whole->features.keypoints[match->b_feature];
    double growth = to->scale / from->scale;
    double angle = to->angle - from->angle;
    return (Similarity){{from->x, from->y}, {to->x, to->y}, {growth * cos(angle), growth * sin(angle)}};
}

static GyreStatus select_coarse(const View *view, View *coarse, GyreError *error) {
    *coarse = (View){0};
    Ranked *ranking = array_new(view->features.count, sizeof *ranking);
    bool *keeps = array_new_zeroed(view->features.count, sizeof *keeps);
    size_t count = ranking != NULL && keeps != NULL ? (size_t)view->features.count : 0;
    for (size_t i = 0; i < count; i++) {
        ranking[i] = (Ranked){view->features.keypoints[i].scale, (uint32_t)i};
    }
    size_t wanted = min_size(count, (size_t)COARSE_FEATURES * FEATURE_KINDS);
    ranking_sort(ranking, count, wanted);
    for (size_t i = 0; i < wanted; i++) {
        keeps[ranking[i].item] = true;
    }
    GyreStatus status =
        ranking != NULL && keeps != NULL ? view_select(view, keeps, coarse, error) : FAIL_MEMORY(error);
    free(ranking);
    free(keeps);
    return status;
}

static Lead best_lead(Template *template, const View *coarse, const Tentatives *matches) {
    Matrix own = grid_to_thumbnail(&coarse->features, matrix_scaling(1, 1, 0, 0), template->part);
    Ranked ranking[COARSE_FEATURES * FEATURE_KINDS];
    size_t count = sample_colours(template->part.thumbnail, &own, 4 * CELL_SAMPLES, template->colours)
                       ? (size_t)matches->count
                       : 0;
    for (size_t i = 0; i < count; i++) {
        ranking[i] =
            (Ranked){correlate(template, similarity_of(coarse, template->whole.view, &matches->items[i])),
                     (uint32_t)i};
    }
    ranking_sort(ranking, count, min_size(count, POLISHED_LEADS));

    Lead best = {.correlation = -1};
    for (size_t i = 0; i < min_size(count, POLISHED_LEADS); i++) {
        Lead lead =
            polish(template, similarity_of(coarse, template->whole.view, &matches->items[ranking[i].item]));
        best = lead.correlation > best.correlation ? lead : best;
    }
    return best;
}

GyreStatus lead_find(CpuLevel level, Pictured part, Pictured whole, Lead *lead, GyreError *error) {
    *lead = (Lead){.correlation = -1};
    View coarse;
    Tentatives matches = {0};
    GyreStatus status = select_coarse(part.view, &coarse, error);
    if (status == GYRE_OK && !pair_features(level, SEARCH_SCREENED, &coarse, whole.view, 1, &matches)) {
        status = FAIL_MEMORY(error);
    }
    if (status == GYRE_OK) {
        *lead = best_lead(&(Template){.part = part, .whole = whole}, &coarse, &matches);
    }
    free(matches.items);
    view_free(&coarse);
    return status;
}
