#include "engine/transport/monge.h"

#include "base/error.h"
#include "engine/transport/slope.h"
#include "engine/transport/walk.h"

enum { GRID = 8, GRID_TURNS = 2 };

/* Further than this, doubles no longer tell a circle's positions well apart. */
static const double MOST_TURNS = 0x1p24;

/* Of the prices' size, for the callback's own rounding. */
static const double LENIENCE = 1e-9;

/* For a <= b and c <= d. */
static GyreStatus check_crossing(const Cost *cost, double a, double b, double c, double d, GyreError *error) {
    double prices[] = {cost_price(cost, a, c), cost_price(cost, b, d), cost_price(cost, a, d),
                       cost_price(cost, b, c)};
    double size = fabs(prices[0]) + fabs(prices[1]) + fabs(prices[2]) + fabs(prices[3]);
    if (!isfinite(size)) {
        return FAIL_NOT_FINITE(error);
    }
    if (prices[0] + prices[1] > prices[2] + prices[3] + LENIENCE * size) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "the cost is not a Monge cost: moving %g to %g and %g to %g costs more than the crossed "
                    "moves; use a "
                    "convex function of the displacement, and do not wrap that around the circle",
                    a, c, b, d);
    }
    return GYRE_OK;
}

static GyreStatus check_period(const Cost *cost, double from, double to, GyreError *error) {
    double price = cost_price(cost, from, to);
    double later = cost_price(cost, from + cost->period, to + cost->period);
    double size = fabs(price) + fabs(cost_price(cost, from, to + cost->period)) +
                  fabs(cost_price(cost, from + cost->period, to));
    if (!isfinite(size + later)) {
        return FAIL_NOT_FINITE(error);
    }
    return fabs(later - price) <= LENIENCE * size
               ? GYRE_OK
               : FAIL(error, GYRE_ERROR_ARGUMENT,
                      "the cost of moving %g to %g changes when both move by the period %g; make "
                      "it periodic, or set the period to match",
                      from, to, cost->period);
}

GyreStatus monge_check_cost(const Cost *cost, GyreError *error) {
    double step = cost->period / GRID;
    GyreStatus status = GYRE_OK;
    for (int i = 0; status == GYRE_OK && i < GRID; i++) {
        status = check_period(cost, i * step, (i * 3 % GRID + 0.3) * step, error);
        for (int k = -GRID_TURNS * GRID; status == GYRE_OK && k < (GRID_TURNS + 1) * GRID; k++) {
            status = check_crossing(cost, i * step, (i + 1) * step, k * step, (k + 1) * step, error);
        }
    }
    return status;
}

static double slope_at_turn(Problem *problem, double turns, uint32_t *room) {
    problem->turns = turns;
    return slope_at(problem, 0, room);
}

/* Doubles its stride downhill until the slope changes sign, then halves it. */
GyreStatus monge_find_bracket(Problem *problem, uint32_t *room, Bracket *bracket, GyreError *error) {
    double slope = slope_at_turn(problem, 0, room);
    double direction = slope < 0 ? 1 : -1;
    double near = 0;
    double far = 0;
    while (slope * direction < 0 && fabs(far) < MOST_TURNS) {
        near = far;
        far = 2 * far + direction;
        slope = slope_at_turn(problem, far, room);
    }
    if (slope * direction < 0 && isfinite(slope)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "the cost keeps falling as moves grow to %.0f turns, so it has no minimum; make "
                    "long moves dear",
                    far);
    }
    while (isfinite(slope) && slope != 0 && fabs(far - near) > 1) {
        double middle = floor((near + far) / 2);
        slope = slope_at_turn(problem, middle, room);
        *(slope * direction < 0 ? &near : &far) = middle;
    }

    problem->turns = slope == 0 ? far : fmin(near, far);
    *bracket = (Bracket){0, slope == 0 ? 0 : problem->total, NAN, NAN, problem->total / 2};
    return isfinite(slope) ? GYRE_OK : FAIL_NOT_FINITE(error);
}

GyreStatus monge_check_plan(const Problem *problem, int64_t shift, GyreError *error) {
    Walk walk = walk_start(problem, shift);
    Step anchor = {.departure = NAN};
    GyreStatus status = GYRE_OK;
    for (Step step; status == GYRE_OK && walk_next(&walk, &step);) {
        /* Moves so near that rounding could pass for a fault are not compared. */
        double least = 1e-3 * problem->cost->period;
        if (step.departure - anchor.departure > least && step.arrival - anchor.arrival > least) {
            status = check_crossing(problem->cost, anchor.departure, step.departure, anchor.arrival,
                                    step.arrival, error);
            anchor = step;
        } else if (isnan(anchor.departure)) {
            anchor = step;
        }
    }
    return status;
}
