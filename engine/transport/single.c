/* The public calls about one pair of histograms. */
#include "base/error.h"
#include "engine/transport/slope.h"
#include "engine/transport/solver.h"
#include "engine/transport/walk.h"

#include <float.h>

typedef struct {
    Cost cost;
    Solver solver;
} Pair;

static GyreStatus pose(Pair *pair, const GyreHistogram *from, const GyreHistogram *to, const GyreCost *cost,
                       GyreError *error) {
    *pair = (Pair){0};
    GyreStatus status = solver_take_cost(cost, &pair->cost, error);
    return status == GYRE_OK ? solver_pose_histograms(&pair->solver, from, to, &pair->cost, error) : status;
}

static GyreStatus solve(Pair *pair, const GyreHistogram *from, const GyreHistogram *to, const GyreCost *cost,
                        GyreTransport *result, GyreError *error) {
    GyreStatus status = pose(pair, from, to, cost, error);
    return status == GYRE_OK ? solver_solve(&pair->solver, cost->tolerance, result, error) : status;
}

GyreStatus gyre_transport_solve(const GyreHistogram *from, const GyreHistogram *to, const GyreCost *cost,
                                GyreTransport *result, GyreError *error) {
    Pair pair;
    GyreStatus status = solve(&pair, from, to, cost, result, error);
    solver_free(&pair.solver);
    return status;
}

GyreStatus gyre_transport_plan(const GyreHistogram *from, const GyreHistogram *to, const GyreCost *cost,
                               GyreTransport *result, GyreMove *moves, size_t *move_count, GyreError *error) {
    Pair pair;
    *move_count = 0;
    GyreStatus status = solve(&pair, from, to, cost, result, error);
    if (status == GYRE_OK) {
        const Solver *solver = &pair.solver;
        Walk walk = walk_start(&solver->problem, solver->shift);
        for (Step step; walk_next(&walk, &step);) {
            moves[(*move_count)++] =
                (GyreMove){solver->from.origins[step.from], solver->to.origins[step.to],
                           (double)step.mass / (double)walk.total, step.arrival - step.departure};
        }
    }
    solver_free(&pair.solver);
    return status;
}

GyreStatus gyre_transport_interpolate(const GyreHistogram *from, const GyreHistogram *to,
                                      const GyreCost *cost, double amount, double *positions, double *masses,
                                      size_t *count, GyreError *error) {
    *count = 0;
    if (!(amount >= 0 && amount <= 1)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "cannot go %g of the way; use an amount from 0 to 1", amount);
    }
    Pair pair;
    GyreTransport result;
    GyreStatus status = solve(&pair, from, to, cost, &result, error);
    if (status == GYRE_OK) {
        Walk walk = walk_start(&pair.solver.problem, pair.solver.shift);
        for (Step step; walk_next(&walk, &step); ++*count) {
            positions[*count] =
                wrap_position((1 - amount) * step.departure + amount * step.arrival, cost->period);
            masses[*count] = (double)step.mass / (double)walk.total;
        }
    }
    solver_free(&pair.solver);
    return status;
}

/* Corners lie at whole levels, which a double seldom hits: 1/3 is none. A shift within rounding of one counts
 * as on it. */
static GyreCurvePoint curve_at(Solver *solver, double shift) {
    Problem *problem = &solver->problem;
    double total = (double)problem->total;
    problem->turns = trunc(shift);
    double level = (shift - problem->turns) * total;
    double blur = 4 * DBL_EPSILON * fmax(fabs(shift), 1) * total;
    if (level - blur - 1 < -total || level + blur + 1 > total) {
        problem->turns += copysign(1, level);
        level -= copysign(total, level);
    }

    int64_t whole = (int64_t)floor(level);
    double onward = slope_at(problem, whole, solver->seams);
    return (GyreCurvePoint){walk_cost(problem, whole) + onward * (level - (double)whole) / total,
                            slope_at(problem, (int64_t)ceil(level - blur) - 1, solver->seams),
                            slope_at(problem, (int64_t)floor(level + blur), solver->seams)};
}

GyreStatus gyre_transport_curve(const GyreHistogram *from, const GyreHistogram *to, const GyreCost *cost,
                                const double *shifts, size_t count, GyreCurvePoint *points,
                                GyreError *error) {
    Pair pair;
    GyreStatus status = pose(&pair, from, to, cost, error);
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        if (!(fabs(shifts[i]) <= 1e9)) {
            status =
                FAIL(error, GYRE_ERROR_ARGUMENT, "shift %zu is %g; use one from -1e9 to 1e9", i, shifts[i]);
            break;
        }
        points[i] = curve_at(&pair.solver, shifts[i]);
        if (!isfinite(points[i].cost + points[i].left_slope + points[i].right_slope)) {
            status = FAIL(error, GYRE_ERROR_ARGUMENT,
                          "the cost is not finite at the shift %g; use a smaller shift, or a cost "
                          "that is finite for every move",
                          shifts[i]);
        }
    }
    solver_free(&pair.solver);
    return status;
}
