/* Bundle adjustment: all cameras, the focal lengths and the distortion together, by Levenberg and Marquardt's
 * method. The loss is Cauchy's and narrows step by step, so that loops close first and strays drop out later.
 */
#include "base/envelope.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/rotation.h"
#include "engine/pairs/layout/layout.h"

#include <stdlib.h>
#include <string.h>

/* Graduated non-convexity: the robust loss narrows from stage to stage, so that rough cameras are drawn in
 * before outliers lose their pull. It ends when a round changes the loss by less than the share SETTLED. */
static const double WIDTHS[] = {0.2, 0.2, 0.06, 0.06, 0.02, 0.02, 0.007, 0.007, 0.003};
enum { MOST_ROUNDS = 40 };
static const double SETTLED = 1e-3;

/* A camera's freedoms are, as far as its motion has them: a roll, then for a turn two tilts; for the others a
 * step each way, the height, and two tilts. */
enum { MOST_FREEDOMS = 6, MOST_COLUMNS = 2 * (MOST_FREEDOMS + 1) + 1 };
static const int FREEDOMS[MOTIONS] = {[MOTION_TURN] = 3, [MOTION_SLIDE] = 4, [MOTION_FLY] = 6};

/* The step of the finite differences: near the root of the precision of a double. */
static const double NUDGE = 1e-7;

/* As the miss of one tie: what it costs to leave a focal length by a factor of e, to have a distortion of 1,
 * and to tilt by a radian. They settle what the ties leave open. */
static const double STATED_PULL = 0.06;
static const double GUESSED_PULL = 0.006;
static const double DISTORTION_PULL = 0.02;
static const double TILT_PULL = 0.003;

/* Parallax would pass for distortion, so that pull grows by this many times the pairs' misfit. */
static const double PARALLAX_PULL = 10;

/* In multiplications for one solution. A set that would take more keeps its rough cameras. */
static const double MOST_WORK = 4e9;

/* Levenberg-Marquardt. The cameras start near their places, so the damping starts low. It falls after a step
 * that lowers the loss, and rises faster after one that does not. */
static const double FIRST_DAMPING = 1e-7;
static const double LEAST_DAMPING = 1e-9;
static const double DAMPING_FALL = 10;
static const double DAMPING_RISE = 30;

/* Damps an unknown that no tie depends on, too. */
static const double DIAGONAL_FLOOR = 1e-3;

/* A strong barrel distortion folds the picture's rim over, where a miss would be divided by 0. */
static const double LEAST_STRETCH = 0.1;

/* In frame units, each way: the miss of a tie that lands behind the camera, far more than any real one. */
static const double MISS_BEHIND = 9;

typedef struct {
    Layout *layout;
    size_t freedoms;
    double distortion_pull;
    uint32_t *ranks; /* by shot: its place among the unknowns. The lenses follow, and then the distortion */
    Envelope normal;
    double *step;
    Shot *saved_shots;
    Lens *saved_lenses;
} Adjustment;

static Camera moved(Motion motion, Camera camera, const double step[MOST_FREEDOMS]) {
    const double *tilts = step + (motion == MOTION_TURN ? 1 : 4);
    camera.rotation = matrix_then(camera.rotation, rotation_about((Vector){tilts[0], tilts[1], step[0]}));
    if (motion != MOTION_TURN) {
        camera.foot =
            (Point){camera.foot.x + step[1] * camera.height, camera.foot.y + step[2] * camera.height};
        camera.height *= exp(step[3]);
    }
    return camera;
}

/* Counted in B's pixels as they are, so that shrinking them all gains nothing. */
static inline Point miss_of(const Tie *tie, const Matrix *map, double distortion) {
    Point from = undistorted(tie_in_a(tie), distortion);
    Point image = matrix_apply(map, from);
    Point to = undistorted(tie_in_b(tie), distortion);
    double stretch = fmax(1 + 2 * distortion * (tie->b_x * tie->b_x + tie->b_y * tie->b_y), LEAST_STRETCH);
    return matrix_depth(map, from) > 0 ? (Point){(image.x - to.x) / stretch, (image.y - to.y) / stretch}
                                       : (Point){MISS_BEHIND, MISS_BEHIND};
}

static double weight_of(const Join *join) {
    return fmin(join->reach, 1);
}

static double focal_pull(const Lens *lens) {
    return lens->is_stated ? STATED_PULL : GUESSED_PULL;
}

static double loss_of(const Adjustment *adjustment, double width) {
    const Layout *layout = adjustment->layout;
    double loss = pow(adjustment->distortion_pull * layout->distortion, 2);
    for (const Lens *lens = layout->lenses; lens < layout->lenses + layout->lens_count; lens++) {
        loss += pow(focal_pull(lens) * log(lens->focal / lens->expected), 2);
    }
    for (size_t i = 0; layout->motion == MOTION_FLY && i < layout->shot_count; i++) {
        Vector axis = matrix_column(&layout->shots[i].camera.rotation, 2);
        loss += TILT_PULL * TILT_PULL * (axis.x * axis.x + axis.y * axis.y);
    }
    for (const Join *join = layout->joins; join < layout->joins + layout->join_count; join++) {
        Matrix map = layout_map(layout, join->a, join->b);
        for (int i = 0; join->is_used && i < join->ties->count; i++) {
            Point miss = miss_of(&join->ties->items[i], &map, layout->distortion);
            loss += weight_of(join) * width * width *
                    log1p((miss.x * miss.x + miss.y * miss.y) / (width * width));
        }
    }
    return loss;
}

static size_t lens_unknown(const Adjustment *adjustment, size_t lens) {
    return adjustment->layout->shot_count * adjustment->freedoms + lens;
}

/* The shot's map to the world with each of its unknowns nudged in turn. Returns how many there are. */
static int nudge(const Adjustment *adjustment, uint32_t place, Matrix *to_world, size_t *unknowns) {
    const Layout *layout = adjustment->layout;
    const Shot *shot = &layout->shots[place];
    double focal = layout->lenses[shot->lens].focal;
    int count = 0;
    for (; count < (int)adjustment->freedoms; count++) {
        double step[MOST_FREEDOMS] = {0};
        step[count] = NUDGE;
        Camera camera = moved(layout->motion, shot->camera, step);
        to_world[count] = camera_to_world(&camera, focal);
        unknowns[count] = adjustment->ranks[place] * adjustment->freedoms + (size_t)count;
    }
    to_world[count] = camera_to_world(&shot->camera, focal * exp(NUDGE));
    unknowns[count] = lens_unknown(adjustment, shot->lens);
    return count + 1;
}

static int nudge_maps(const Adjustment *adjustment, const Join *join, Matrix *maps, size_t *unknowns) {
    const Layout *layout = adjustment->layout;
    const Shot *a = &layout->shots[join->a];
    const Shot *b = &layout->shots[join->b];
    Matrix from_a = camera_to_world(&a->camera, layout->lenses[a->lens].focal);
    Matrix to_b = matrix_inverse(camera_to_world(&b->camera, layout->lenses[b->lens].focal));
    int a_count = nudge(adjustment, join->a, maps, unknowns);
    int count = a_count + nudge(adjustment, join->b, maps + a_count, unknowns + a_count);
    for (int i = 0; i < count; i++) {
        maps[i] = i < a_count ? matrix_then(maps[i], to_b) : matrix_then(from_a, matrix_inverse(maps[i]));
    }
    maps[count] = matrix_then(from_a, to_b);
    unknowns[count] = lens_unknown(adjustment, layout->lens_count);
    return count + 1;
}

static void add_join(Adjustment *adjustment, const Join *join, double width) {
    double distortion = adjustment->layout->distortion;
    Matrix maps[MOST_COLUMNS];
    size_t unknowns[MOST_COLUMNS];
    int count = nudge_maps(adjustment, join, maps, unknowns);
    double products[MOST_COLUMNS][MOST_COLUMNS] = {0};
    for (const Tie *tie = join->ties->items; tie < join->ties->items + join->ties->count; tie++) {
        Point miss = miss_of(tie, &maps[count - 1], distortion);
        double weight = weight_of(join) / (1 + (miss.x * miss.x + miss.y * miss.y) / (width * width));
        Point slopes[MOST_COLUMNS];
        for (int i = 0; i < count; i++) {
            Point nudged = miss_of(tie, &maps[i], distortion + (i == count - 1 ? NUDGE : 0));
            slopes[i] = (Point){(nudged.x - miss.x) / NUDGE, (nudged.y - miss.y) / NUDGE};
            adjustment->step[unknowns[i]] -= weight * (slopes[i].x * miss.x + slopes[i].y * miss.y);
            for (int k = 0; k <= i; k++) {
                products[i][k] += weight * (slopes[i].x * slopes[k].x + slopes[i].y * slopes[k].y);
            }
        }
    }
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < count; k++) {
            if (unknowns[i] >= unknowns[k]) {
                *envelope_at(&adjustment->normal, unknowns[i], unknowns[k]) +=
                    products[max_int(i, k)][min_int(i, k)];
            }
        }
    }
}

static void add_pull(Adjustment *adjustment, size_t unknown, double pull, double departure) {
    *envelope_at(&adjustment->normal, unknown, unknown) += pull * pull;
    adjustment->step[unknown] -= pull * pull * departure;
}

static void find_step(Adjustment *adjustment, double width, double damping) {
    const Layout *layout = adjustment->layout;
    Envelope *normal = &adjustment->normal;
    memset(normal->values, 0, normal->count * sizeof(double));
    memset(adjustment->step, 0, normal->order * sizeof(double));
    for (const Join *join = layout->joins; join < layout->joins + layout->join_count; join++) {
        if (join->is_used) {
            add_join(adjustment, join, width);
        }
    }
    for (size_t i = 0; i < layout->lens_count; i++) {
        const Lens *lens = &layout->lenses[i];
        add_pull(adjustment, lens_unknown(adjustment, i), focal_pull(lens),
                 log(lens->focal / lens->expected));
    }
    add_pull(adjustment, normal->order - 1, adjustment->distortion_pull, layout->distortion);
    for (size_t i = 0; layout->motion == MOTION_FLY && i < layout->shot_count; i++) {
        Vector axis = matrix_column(&layout->shots[i].camera.rotation, 2);
        add_pull(adjustment, adjustment->ranks[i] * adjustment->freedoms + 4, TILT_PULL, -axis.y * axis.z);
        add_pull(adjustment, adjustment->ranks[i] * adjustment->freedoms + 5, TILT_PULL, axis.x * axis.z);
    }
    /* This also holds each part in place, which nothing else does. */
    for (size_t i = 0; i < normal->order; i++) {
        *envelope_at(normal, i, i) += damping * (*envelope_at(normal, i, i) + DIAGONAL_FLOOR);
    }
    envelope_solve(normal, adjustment->step);
}

static void take_step(Adjustment *adjustment) {
    Layout *layout = adjustment->layout;
    for (size_t i = 0; i < layout->shot_count; i++) {
        double step[MOST_FREEDOMS] = {0};
        memcpy(step, adjustment->step + adjustment->ranks[i] * adjustment->freedoms,
               adjustment->freedoms * sizeof(double));
        layout->shots[i].camera = moved(layout->motion, layout->shots[i].camera, step);
    }
    for (size_t i = 0; i < layout->lens_count; i++) {
        layout->lenses[i].focal *= exp(adjustment->step[lens_unknown(adjustment, i)]);
    }
    layout->distortion += adjustment->step[adjustment->normal.order - 1];
}

static void descend(Adjustment *adjustment) {
    Layout *layout = adjustment->layout;
    double damping = FIRST_DAMPING;
    for (size_t round = 0, stage = 0; round < MOST_ROUNDS; round++) {
        double width = WIDTHS[min_size(stage, COUNT_OF(WIDTHS) - 1)];
        double before = loss_of(adjustment, width);
        double distortion = layout->distortion;
        memcpy(adjustment->saved_shots, layout->shots, layout->shot_count * sizeof(Shot));
        memcpy(adjustment->saved_lenses, layout->lenses, layout->lens_count * sizeof(Lens));
        find_step(adjustment, width, damping);
        take_step(adjustment);
        double after = loss_of(adjustment, width);
        bool is_settled = fabs(after - before) <= SETTLED * before;
        if (after <= before) {
            damping = fmax(damping / DAMPING_FALL, LEAST_DAMPING);
        } else {
            damping *= DAMPING_RISE;
            layout->distortion = distortion;
            memcpy(layout->shots, adjustment->saved_shots, layout->shot_count * sizeof(Shot));
            memcpy(layout->lenses, adjustment->saved_lenses, layout->lens_count * sizeof(Lens));
        }
        if (is_settled && stage + 1 >= COUNT_OF(WIDTHS)) {
            break;
        }
        stage += after <= before || is_settled;
    }
}

/* Breadth first, so that shots which are joined lie near each other among the unknowns. Returns the work of
 * one solution. */
static double rank_shots(Adjustment *adjustment, uint32_t *queue, size_t *firsts) {
    const Layout *layout = adjustment->layout;
    uint32_t *ranks = adjustment->ranks;
    memset(ranks, 0xff, layout->shot_count * sizeof *ranks);
    double work = 0;
    for (uint32_t head = 0, count = 0, unranked = 0; head < layout->shot_count; head++) {
        if (head == count) {
            while (ranks[unranked] != UINT32_MAX) {
                unranked++;
            }
            queue[ranks[unranked] = count++] = unranked;
        }
        size_t least = head;
        for (const Neighbour *next = adjacency_first(&layout->adjacency, queue[head]);
             next < adjacency_end(&layout->adjacency, queue[head]); next++) {
            if (layout->joins[next->edge].is_used && ranks[next->node] == UINT32_MAX) {
                queue[ranks[next->node] = count++] = next->node;
            }
            least = layout->joins[next->edge].is_used ? min_size(least, ranks[next->node]) : least;
        }
        for (size_t i = 0; i < adjustment->freedoms; i++) {
            firsts[head * adjustment->freedoms + i] = least * adjustment->freedoms;
            work += pow((double)((head - least + layout->lens_count) * adjustment->freedoms), 2) / 2;
        }
    }
    return work;
}

static void measure_misses(Layout *layout) {
    for (Join *join = layout->joins; join < layout->joins + layout->join_count; join++) {
        Matrix map = layout_map(layout, join->a, join->b);
        double misses[MOST_TIES];
        for (int i = 0; i < join->ties->count; i++) {
            Point miss = miss_of(&join->ties->items[i], &map, layout->distortion);
            misses[i] = hypot(miss.x, miss.y);
        }
        join->miss = layout->shots[join->a].part == layout->shots[join->b].part
                         ? ties_quantile(join->ties, misses, MEDIAN_SHARE)
                         : INFINITY;
    }
}

bool layout_adjust(Layout *layout) {
    size_t freedoms = (size_t)FREEDOMS[layout->motion];
    size_t order = layout->shot_count * freedoms + layout->lens_count + 1;
    double misfit = LAYOUT_TYPICAL(layout, misfit);
    Adjustment adjustment = {.layout = layout,
                             .freedoms = freedoms,
                             .distortion_pull = DISTORTION_PULL + PARALLAX_PULL * fmin(misfit, MOST_MISFIT),
                             .ranks = array_new(layout->shot_count, sizeof(uint32_t)),
                             .normal.firsts = array_new_zeroed(order, sizeof(size_t)),
                             .step = array_new(order, sizeof(double)),
                             .saved_shots = array_new(layout->shot_count, sizeof(Shot)),
                             .saved_lenses = array_new(layout->lens_count, sizeof(Lens))};
    uint32_t *queue = array_new(layout->shot_count, sizeof *queue);
    bool done = adjustment.ranks != NULL && adjustment.normal.firsts != NULL && adjustment.step != NULL &&
                adjustment.saved_shots != NULL && adjustment.saved_lenses != NULL && queue != NULL &&
                !isnan(misfit);
    if (done && rank_shots(&adjustment, queue, adjustment.normal.firsts) < MOST_WORK) {
        done = envelope_new(order, adjustment.normal.firsts, &adjustment.normal);
        if (done) {
            descend(&adjustment);
        }
    }
    if (done) {
        measure_misses(layout);
    }
    envelope_free(&adjustment.normal);
    free(adjustment.ranks);
    free(adjustment.step);
    free(adjustment.saved_shots);
    free(adjustment.saved_lenses);
    free(queue);
    return done;
}
