/* The optimal plan would magnify noise where it spreads a few hues over many, so its shifts are averaged. But
 * where the palette has a gap the plan jumps, and a mean of the two sides is a hue that the palette lacks. So
 * the image's hues are cut into stretches at the jumps, and each stretch goes to one arc of the palette. */
#include "engine/recolor/hue_map.h"

#include "base/error.h"
#include "base/numbers.h"

#include <gyre/transport.h>

#include <math.h>
#include <stdlib.h>

enum {
    SMOOTHING = 4 * BINS_A_DEGREE, /* the radius over which shifts and shares are taken */
    ARC_SLACK = 5 * BINS_A_DEGREE, /* how far beyond its arc a pixel's own detail may take it */
    CUT_REACH = 25 * BINS_A_DEGREE /* how far a cut may go to pass a sky, or another patch of one hue */
};

/* With a smaller share of the palette around it, a hue is in a gap. An even spread gives 0.023. */
static const double LEAST_SHARE = 0.003;

/* A jump is measured across this share of the image on either side, as faint hues break it into steps. */
static const double JUMP_SHARE = 0.01;

/* What it costs a cut to pass a share of the image, beside 1 for running through as much. */
static const double PASSING_COST = 0.25;

/* Every bin gets this share of the image, so that the plan has a move for it. */
static const double TRACE = 1e-12;

/* Bins from `first` to `last` on the unrolled circle. */
typedef struct {
    int first, last;
} Arc;

typedef struct {
    double shares[MAP_BINS]; /* of the image */
    bool is_gap[MAP_BINS];   /* of the palette */
    bool is_cut[MAP_BINS];   /* a stretch of the image's hues begins here */
    double weights[MAP_BINS];
    GyreMove moves[2 * MAP_BINS]; /* in bins */
    Arc arcs[2 * MAP_BINS];       /* where each ends */
    int count;
} HuePlan;

static int wrap(int place, int period) {
    return (place % period + period) % period;
}

static double sum_between(const double masses[MAP_BINS], int first, int last) {
    double sum = 0;
    for (int bin = first; bin <= last; bin++) {
        sum += masses[wrap(bin, MAP_BINS)];
    }
    return sum;
}

/* The run of bins around this one that are all gap, or all not. It has no ends if it is the whole circle. */
static Arc arc_around(const HuePlan *plan, int bin) {
    bool is_gap = plan->is_gap[wrap(bin, MAP_BINS)];
    Arc arc = {bin, bin};
    while (arc.first > bin - MAP_BINS && plan->is_gap[wrap(arc.first - 1, MAP_BINS)] == is_gap) {
        arc.first--;
    }
    while (arc.last < bin + MAP_BINS && plan->is_gap[wrap(arc.last + 1, MAP_BINS)] == is_gap) {
        arc.last++;
    }
    return arc;
}

static int destination(const GyreMove *move) {
    return (int)move->from + (int)lround(move->displacement);
}

static bool arc_holds(Arc arc, int bin) {
    return bin >= arc.first && bin <= arc.last;
}

static GyreStatus make_plan(const double from[MAP_BINS], const double to[MAP_BINS], HuePlan *plan,
                            GyreError *error) {
    double from_total = sum_between(from, 0, MAP_BINS - 1);
    double to_total = sum_between(to, 0, MAP_BINS - 1);
    for (int bin = 0; bin < MAP_BINS; bin++) {
        plan->shares[bin] = from[bin] / from_total + TRACE;
        plan->is_gap[bin] = sum_between(to, bin - SMOOTHING, bin + SMOOTHING) < LEAST_SHARE * to_total;

        /* A bell with a faint, wide skirt, so that a hue which the image hardly has follows its nearest ones.
         */
        double distance = (double)bin / SMOOTHING;
        plan->weights[bin] = exp(-distance * distance / 2) + 1e-9 / (1 + pow(distance, 4));
    }

    size_t count = 0;
    GyreTransport result;
    GyreStatus status = gyre_transport_plan(
        &(GyreHistogram){MAP_BINS, NULL, plan->shares}, &(GyreHistogram){MAP_BINS, NULL, to},
        &(GyreCost){.period = MAP_BINS, .power = 2}, &result, plan->moves, &count, error);
    plan->count = (int)count;
    for (int i = 0; i < plan->count; i++) {
        plan->arcs[i] = arc_around(plan, destination(&plan->moves[i]));
    }
    return status;
}

/* That of a move as far away as shifts are averaged, and JUMP_SHARE of the image at least, going by `step`.
 */
static double displacement_beyond(const HuePlan *plan, int move, int step) {
    double passed = plan->moves[move].mass;
    for (int bins = 0; passed < JUMP_SHARE || bins < SMOOTHING;) {
        int next = wrap(move + step, plan->count);
        bins += plan->moves[next].from != plan->moves[move].from;
        move = next;
        passed += plan->moves[move].mass;
    }
    return plan->moves[move].displacement;
}

/* A cut through a common hue would draw a contour across a sky, or blotches where the sky is noisy. */
static int rarest_bin_near(const HuePlan *plan, int middle, int reach) {
    int best = middle;
    double least = INFINITY;
    for (int bin = middle - reach; bin <= middle + reach; bin++) {
        double passed = sum_between(plan->shares, min_int(bin, middle), max_int(bin, middle));
        double cost = sum_between(plan->shares, bin - SMOOTHING, bin + SMOOTHING) + PASSING_COST * passed;
        if (cost < least) {
            least = cost;
            best = bin;
        }
    }
    return wrap(best, MAP_BINS);
}

static void place_cuts(HuePlan *plan) {
    for (int i = 0; i < plan->count; i++) {
        int next = (i + 1) % plan->count;
        int turn = plan->moves[next].from < plan->moves[i].from ? MAP_BINS : 0;
        if (!arc_holds(plan->arcs[i], destination(&plan->moves[next]) + turn)) {
            double jump = displacement_beyond(plan, next, 1) - displacement_beyond(plan, i, -1);
            int reach = min_int(max_int((int)jump, 0), CUT_REACH);
            plan->is_cut[rarest_bin_near(plan, (int)plan->moves[next].from, reach)] = true;
        }
    }
}

/* What to add to a move's bins to unroll them from the start of a stretch. */
static int turn_within(Arc stretch, const GyreMove *move) {
    return (int)move->from < stretch.first ? MAP_BINS : 0;
}

static bool move_joins(const GyreMove *move, Arc stretch, Arc arc) {
    int turn = turn_within(stretch, move);
    return arc_holds(stretch, (int)move->from + turn) && arc_holds(arc, destination(move) + turn);
}

/* The arc to which the plan sends most of a stretch. */
static Arc main_arc(const HuePlan *plan, Arc stretch) {
    Arc best = {0};
    double most = -1;
    for (int i = 0; i < plan->count; i++) {
        int turn = turn_within(stretch, &plan->moves[i]);
        Arc arc = {plan->arcs[i].first + turn, plan->arcs[i].last + turn};
        if (!move_joins(&plan->moves[i], stretch, arc)) {
            continue;
        }
        double mass = 0;
        for (const GyreMove *move = plan->moves; move < plan->moves + plan->count; move++) {
            mass += move_joins(move, stretch, arc) ? move->mass : 0;
        }
        if (mass > most) {
            most = mass;
            best = arc;
        }
    }
    return best;
}

/* In bins. */
static double mean_shift(const HuePlan *plan, Arc stretch, Arc arc, int bin) {
    double sum = 0;
    double total = 0;
    for (const GyreMove *move = plan->moves; move < plan->moves + plan->count; move++) {
        if (move_joins(move, stretch, arc)) {
            int distance = abs((int)move->from + turn_within(stretch, move) - bin);
            double weight = move->mass * plan->weights[min_int(distance, MAP_BINS - 1)];
            sum += weight * move->displacement;
            total += weight;
        }
    }
    return sum / total;
}

static void map_stretch(const HuePlan *plan, Arc stretch, Arc arc, HueMap *map) {
    double shift = mean_shift(plan, stretch, arc, stretch.first);
    for (int bin = stretch.first; bin <= stretch.last; bin++) {
        double next_shift = mean_shift(plan, stretch, arc, bin + 1);
        map->bins[bin % MAP_BINS] = (HueMove){.shift = (float)(shift / MAP_BINS),
                                              .slope = (float)(next_shift - shift),
                                              .least = (float)(arc.first - ARC_SLACK - bin) / MAP_BINS,
                                              .most = (float)(arc.last + ARC_SLACK - bin) / MAP_BINS};
        shift = next_shift;
    }
}

static void map_stretches(const HuePlan *plan, HueMap *map) {
    bool has_cuts = false;
    for (int bin = 0; bin < MAP_BINS; bin++) {
        if (plan->is_cut[bin]) {
            Arc stretch = {bin, bin};
            while (!plan->is_cut[(stretch.last + 1) % MAP_BINS]) {
                stretch.last++;
            }
            map_stretch(plan, stretch, main_arc(plan, stretch), map);
            has_cuts = true;
        }
    }
    /* With no gap in the palette, each bin is the middle of a stretch that goes all the way round. */
    for (int first = 0; !has_cuts && first < MAP_BINS; first++) {
        Arc whole = {first, first + MAP_BINS - 1};
        Arc anywhere = {-2 * MAP_BINS, 4 * MAP_BINS};
        int middle = first + MAP_BINS / 2;
        double shift = mean_shift(plan, whole, anywhere, middle);
        map->bins[middle % MAP_BINS] = (HueMove){
            (float)(shift / MAP_BINS), (float)(mean_shift(plan, whole, anywhere, middle + 1) - shift), -2, 2};
    }
}

GyreStatus hue_map_make(const double from[MAP_BINS], const double to[MAP_BINS], HueMap *map,
                        GyreError *error) {
    HuePlan *plan = calloc(1, sizeof *plan);
    GyreStatus status = plan != NULL ? make_plan(from, to, plan, error) : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        place_cuts(plan);
        map_stretches(plan, map);
    }
    free(plan);
    return status;
}

float hue_map_shift(const HueMap *map, float local_hue, float hue) {
    int bin = (int)(local_hue * MAP_BINS + 0.5F);
    const HueMove *move = &map->bins[bin % MAP_BINS];
    float middle = (float)bin / MAP_BINS;
    float shift = move->shift + move->slope * (local_hue - middle);

    float detail = hue - middle - floorf(hue - middle + 0.5F);
    return min_float(max_float(detail + shift, move->least), move->most) - detail;
}
