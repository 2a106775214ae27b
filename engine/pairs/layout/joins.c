/* What a motion makes of each pair alone, and the lenses that go with that. */
#include "base/memory.h"
#include "base/numbers.h"
#include "base/rotation.h"
#include "base/sets.h"
#include "engine/pairs/layout/layout.h"

#include <stdlib.h>

/* Focal lengths are tried from a very wide lens to a long one. Where the pairs do not tell, it is a normal
 * one. */
enum { FOCAL_STEPS = 32, JOINS_ASKED = 32, ZOOM_ROUNDS = 3 };
static const double SHORTEST_FOCAL = 0.35;
static const double FOCAL_STEP = 1.12;
static const double PRIOR_FOCAL = 1.2;
static const double PRIOR_WEIGHT = 0.1;

/* Misfits smaller than this say nothing. */
static const double NOISE = 0.0002;

/* A stated focal length is believed unless it leaves this many times the least misfit. */
static const double DOUBT = 1.6;

/* As logarithms of focal lengths' ratios: what parallax can feign, and what a stated one may be off by. */
static const double SAME_ZOOM = 0.07;
static const double STATED_WITHIN = 0.15;

/* No two overlapping frames differ more in focal length. The bound keeps a bad fit from running away. */
static const double MOST_ZOOM = 20;

/* From a picture to the one that its camera would take after turning to face the ties. */
static Matrix facing(const Ties *ties, bool in_b, double focal) {
    Vector sum = {0};
    for (const Tie *tie = ties->items; tie < ties->items + ties->count; tie++) {
        Point point = in_b ? tie_in_b(tie) : tie_in_a(tie);
        sum = vector_plus(sum, 1, vector_unit((Vector){point.x, point.y, focal}));
    }
    Matrix turn = rotation_facing(sum, vector_cross(sum, (Vector){1, 0, 0}));
    return matrix_then(matrix_then(matrix_scaling(1 / focal, 1 / focal, 0, 0), turn),
                       matrix_scaling(focal, focal, 0, 0));
}

/* Two cameras that face the same ties differ only by a similarity. Its scale is the zoom that is left over,
 * and is kept in the map only if `may_zoom`. */
static Matrix fit_turn(const Ties *ties, double a_focal, double b_focal, bool may_zoom, double *zoom) {
    Matrix a_facing = facing(ties, false, a_focal);
    Matrix b_facing = facing(ties, true, b_focal);
    Ties faced = *ties;
    for (Tie *tie = faced.items; tie < faced.items + faced.count; tie++) {
        Point a = matrix_apply(&a_facing, tie_in_a(tie));
        Point b = matrix_apply(&b_facing, tie_in_b(tie));
        *tie = (Tie){(float)(a.x / a_focal), (float)(a.y / a_focal), (float)(b.x / b_focal),
                     (float)(b.y / b_focal)};
    }
    Matrix similarity = ties_similarity(&faced);
    const double *m = similarity.m;
    *zoom = hypot(m[0], m[3]);
    Matrix rest = may_zoom ? similarity
                           : matrix_then(rotation_about((Vector){0, 0, atan2(m[3], m[0])}),
                                         rotation_about((Vector){-m[5], m[2], 0}));
    Matrix between = matrix_then(matrix_then(matrix_scaling(1 / a_focal, 1 / a_focal, 0, 0), rest),
                                 matrix_scaling(b_focal, b_focal, 0, 0));
    return matrix_then(matrix_then(a_facing, between), matrix_inverse(b_facing));
}

/* B's focal length over A's. */
static double fit_zoom(const Ties *ties, double a_focal) {
    double ratio = 1;
    for (int round = 0; round < ZOOM_ROUNDS; round++) {
        double zoom = 1;
        fit_turn(ties, a_focal, a_focal * ratio, true, &zoom);
        ratio = fmin(fmax(ratio * zoom, 1 / MOST_ZOOM), MOST_ZOOM);
    }
    return ratio;
}

/* The geometric mean, over the best joins that travel far enough to tell. */
static double misfit_at(const Layout *layout, double focal) {
    int count = 0;
    double logarithms = 0;
    for (const Join *join = layout->joins; join < layout->joins + layout->join_count && count < JOINS_ASKED;
         join++) {
        if (join->travel > TELLING_TRAVEL) {
            double zoom = 1;
            Matrix map = fit_turn(join->ties, focal, focal, true, &zoom);
            logarithms += log(fmin(ties_miss(join->ties, &map, MEDIAN_SHARE), 1) + NOISE);
            count++;
        }
    }
    return exp(logarithms / max_int(count, 1));
}

/* What most shots state, or 0. */
static double stated_focal(const Layout *layout) {
    double leader = 0;
    size_t lead = 0;
    for (const Shot *shot = layout->shots; shot < layout->shots + layout->shot_count; shot++) {
        if (shot->stated_focal > 0) {
            leader = lead == 0 ? shot->stated_focal : leader;
            lead = fabs(log(shot->stated_focal / leader)) < SAME_ZOOM ? lead + 1 : lead - 1;
        }
    }
    return leader;
}

static double main_focal(const Layout *layout) {
    double weight = sqrt((double)min_size(layout->join_count, JOINS_ASKED));
    double best = PRIOR_FOCAL;
    double least = INFINITY;
    for (int step = 0; step < FOCAL_STEPS; step++) {
        double focal = SHORTEST_FOCAL * pow(FOCAL_STEP, step);
        double cost =
            weight * log(misfit_at(layout, focal)) + PRIOR_WEIGHT * pow(log(focal / PRIOR_FOCAL), 2);
        best = cost < least ? focal : best;
        least = fmin(least, cost);
    }
    double stated = stated_focal(layout);
    return stated > 0 && misfit_at(layout, stated) < DOUBT * misfit_at(layout, best) + NOISE ? stated : best;
}

/* Groups the shots that are joined without a zoom. A join that falls short has no say, as twin signs may look
 * the same size through different lenses. The largest group gets `focal`, and the others 0. */
static void group_by_zoom(const Layout *layout, double focal, uint32_t *parents, double *focals) {
    for (const Join *join = layout->joins; join < layout->joins + layout->join_count; join++) {
        if (join->reach >= FULL_REACH && layout->shots[join->a].optics == layout->shots[join->b].optics &&
            sets_root(parents, join->a) != sets_root(parents, join->b) &&
            fabs(log(fit_zoom(join->ties, focal))) < SAME_ZOOM) {
            sets_join(parents, join->a, join->b);
        }
    }
    uint32_t largest = 0;
    for (uint32_t shot = 0; shot < layout->shot_count; shot++) {
        uint32_t root = sets_root(parents, shot);
        largest = ++focals[root] > focals[largest] ? root : largest;
    }
    for (uint32_t shot = 0; shot < layout->shot_count; shot++) {
        focals[shot] = shot == largest ? focal : 0;
    }
}

/* From the groups that have a focal length to those beside them, along the best joins. */
static void spread_focals(const Layout *layout, uint32_t *parents, double *focals) {
    for (bool has_spread = true; has_spread;) {
        has_spread = false;
        for (const Join *join = layout->joins; join < layout->joins + layout->join_count; join++) {
            double *a = &focals[sets_root(parents, join->a)];
            double *b = &focals[sets_root(parents, join->b)];
            if ((*a > 0) != (*b > 0)) {
                Ties ties = *a > 0 ? *join->ties : ties_reversed(join->ties);
                double known = fmax(*a, *b);
                *(*a > 0 ? b : a) = fmin(fmax(known * fit_zoom(&ties, known), SHORTEST_FOCAL / 2), 1000);
                has_spread = true;
            }
        }
    }
}

static Lens lens_near(double focal, double stated) {
    bool is_stated = stated > 0 && fabs(log(stated / focal)) < STATED_WITHIN;
    return (Lens){is_stated ? stated : focal, is_stated ? stated : focal, is_stated};
}

static bool choose_lenses(Layout *layout) {
    uint32_t *parents = sets_new(layout->shot_count);
    double *focals = array_new_zeroed(layout->shot_count, sizeof *focals);
    uint32_t *owners = array_new(layout->shot_count, sizeof *owners); /* by lens */
    bool ready = parents != NULL && focals != NULL && owners != NULL;
    if (ready) {
        group_by_zoom(layout, main_focal(layout), parents, focals);
        spread_focals(layout, parents, focals);
    }
    for (uint32_t place = 0; ready && place < layout->shot_count; place++) {
        Shot *shot = &layout->shots[place];
        double focal = focals[sets_root(parents, place)];
        shot->lens = 0;
        while (shot->lens < layout->lens_count &&
               (layout->shots[owners[shot->lens]].optics != shot->optics ||
                fabs(log(focals[sets_root(parents, owners[shot->lens])] / focal)) > SAME_ZOOM)) {
            shot->lens++;
        }
        if (shot->lens == layout->lens_count) {
            owners[layout->lens_count] = place;
            layout->lenses[layout->lens_count++] =
                lens_near(focal > 0 ? focal : PRIOR_FOCAL, shot->stated_focal);
        }
    }
    free(parents);
    free(focals);
    free(owners);
    return ready;
}

bool layout_fit_joins(Layout *layout, Motion motion) {
    layout->motion = motion;
    if (motion != MOTION_TURN) {
        /* A zoom is then the same as a change of height. */
        double stated = stated_focal(layout);
        layout->lenses[layout->lens_count++] = lens_near(stated > 0 ? stated : PRIOR_FOCAL, stated);
    } else if (!choose_lenses(layout)) {
        return false;
    }
    for (Join *join = layout->joins; join < layout->joins + layout->join_count; join++) {
        double zoom = 1;
        join->map = motion == MOTION_TURN
                        ? fit_turn(join->ties, layout->lenses[layout->shots[join->a].lens].focal,
                                   layout->lenses[layout->shots[join->b].lens].focal, false, &zoom)
                        : ties_similarity(join->ties);
        join->misfit = ties_miss(join->ties, &join->map, MEDIAN_SHARE);
        join->slack = fmin(join->misfit, 1) * (motion == MOTION_FLY ? 4 : 1);
        join->misfit = motion == MOTION_FLY ? fmin(join->misfit, join->plane_misfit) : join->misfit;
    }
    return true;
}
