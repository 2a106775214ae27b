/* The least cost over all rotations. That cost has many local minima, so this is branch and bound: the range
 * of rotations with the lowest bound is halved, until no range can hold anything better. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/transport/solver.h"
#include "engine/transport/walk.h"

#include <stdlib.h>

/* Large problems get fewer solves: about ATOM_BUDGET atoms in all. */
enum { MOST_RANGES = 8000, FEWEST_RANGES = 256, ATOM_BUDGET = 1 << 26, POLISH_ROUNDS = 16, HALVINGS = 60 };

/* A smaller share of the cost is lost in rounding. */
static const double RESOLUTION = 1e-12;

typedef struct {
    double rotation, cost;
} Trial;

typedef struct {
    Trial low, high;
    double bound; /* no rotation between them costs less */
} Range;

typedef struct {
    Cost cost;
    Solver solver;
    const GyreHistogram *from;
    double *rotated;
    double best_rotation;
    GyreTransport best;
} Alignment;

static GyreStatus try_rotation(Alignment *alignment, double rotation, Trial *trial, GyreError *error) {
    const GyreHistogram *from = alignment->from;
    Solver *solver = &alignment->solver;
    double period = alignment->cost.period;
    for (size_t i = 0; i < from->count; i++) {
        alignment->rotated[i] = histogram_position(from, i, period) + rotation;
    }
    GyreTransport result = {0};
    GyreStatus status =
        stack_build(&solver->from, &(GyreHistogram){from->count, alignment->rotated, from->masses}, "from",
                    period, error);
    status =
        status == GYRE_OK ? solver_pose(solver, &solver->from, &solver->to, &alignment->cost, error) : status;
    status = status == GYRE_OK ? solver_solve(solver, 0, &result, error) : status;
    if (status == GYRE_OK && result.cost < alignment->best.cost) {
        alignment->best = result;
        alignment->best_rotation = rotation;
    }
    *trial = (Trial){rotation, result.cost};
    return status;
}

/* Two bounds hold. The distance changes no faster than the rotation. And the plan that is best at a share t
 * of the range would also do at its ends, so the cost there is at most t (1 - t) `sag` below the chord. */
static Range range_between(Trial low, Trial high, double power) {
    double width = high.rotation - low.rotation;
    double low_distance = pow(low.cost, 1 / power);
    double high_distance = pow(high.cost, 1 / power);
    double by_speed = pow(fmax((low_distance + high_distance - width) / 2, 0), power);

    double sag = power <= 2 ? pow(4, 2 - power) * pow(width, power)
                            : power * (power - 1) / 2 * width * width *
                                  pow(fmin(low_distance, high_distance) + 2 * width, power - 2);
    double share = fmin(fmax(0.5 - (high.cost - low.cost) / (2 * sag), 0), 1);
    double by_chord = low.cost + share * (high.cost - low.cost) - share * (1 - share) * sag;
    return (Range){low, high, fmax(by_speed, by_chord)};
}

static GyreStatus branch_and_bound(Alignment *alignment, Range *ranges, size_t most, double tolerance,
                                   double *bound, GyreError *error) {
    const Cost *cost = &alignment->cost;
    Trial trial;
    GyreStatus status = try_rotation(alignment, 0, &trial, error);
    ranges[0] = range_between(trial, (Trial){cost->period, trial.cost}, cost->power);
    for (size_t count = 1; status == GYRE_OK; count++) {
        Range *lowest = ranges;
        for (Range *range = ranges; range < ranges + count; range++) {
            lowest = range->bound < lowest->bound ? range : lowest;
        }
        *bound = lowest->bound;
        double width = lowest->high.rotation - lowest->low.rotation;
        if (count == most || width < RESOLUTION * cost->period ||
            alignment->best.cost - *bound <= fmax(tolerance, RESOLUTION * alignment->best.cost)) {
            break;
        }
        status = try_rotation(alignment, lowest->low.rotation + width / 2, &trial, error);
        ranges[count] = range_between(trial, lowest->high, cost->power);
        *lowest = range_between(lowest->low, trial, cost->power);
    }
    return status;
}

/* The further rotation that makes the solver's present plan cheapest. That cost is convex. */
static double best_turn_for_plan(const Solver *solver, const Cost *cost) {
    double low = -cost->period;
    double high = cost->period;
    for (int i = 0; i < HALVINGS; i++) {
        double middle = (low + high) / 2;
        double pull = 0;
        Walk walk = walk_start(&solver->problem, solver->shift);
        for (Step step; walk_next(&walk, &step);) {
            pull += (double)step.mass * cost_derivative(cost, step.arrival - step.departure - middle);
        }
        if (pull == 0) {
            return middle;
        }
        *(pull > 0 ? &low : &high) = middle;
    }
    return high;
}

/* Near a smooth minimum the costs cannot tell rotations apart, but the plan can. */
static GyreStatus polish(Alignment *alignment, GyreError *error) {
    Trial trial;
    GyreStatus status = try_rotation(alignment, alignment->best_rotation, &trial, error);
    for (int round = 0; status == GYRE_OK && round < POLISH_ROUNDS; round++) {
        double turn = best_turn_for_plan(&alignment->solver, &alignment->cost);
        if (turn == 0) {
            break;
        }
        /* The turn cannot raise the cost, so it is taken whatever rounding says. */
        alignment->best.cost = INFINITY;
        status = try_rotation(alignment, trial.rotation + turn, &trial, error);
        if (fabs(turn) < RESOLUTION * alignment->cost.period) {
            break;
        }
    }
    return status;
}

GyreStatus gyre_transport_align(const GyreHistogram *from, const GyreHistogram *to, const GyreCost *given,
                                double *rotation, GyreTransport *result, GyreError *error) {
    Alignment alignment = {.from = from, .best.cost = INFINITY};
    Range *ranges = NULL;
    double bound = 0;
    GyreStatus status = solver_take_power(given, "the best rotation", &alignment.cost, error);
    status = status == GYRE_OK ? solver_pose_histograms(&alignment.solver, from, to, &alignment.cost, error)
                               : status;
    if (status == GYRE_OK) {
        size_t most = min_size(FEWEST_RANGES + ATOM_BUDGET / (from->count + to->count), MOST_RANGES);
        ranges = array_new(most, sizeof *ranges);
        alignment.rotated = array_new(from->count, sizeof *alignment.rotated);
        status = ranges != NULL && alignment.rotated != NULL
                     ? branch_and_bound(&alignment, ranges, most, given->tolerance, &bound, error)
                     : FAIL_MEMORY(error);
    }
    status = status == GYRE_OK ? polish(&alignment, error) : status;
    if (status == GYRE_OK) {
        *rotation = remainder(alignment.best_rotation, given->period);
        *rotation = *rotation == -given->period / 2 ? given->period / 2 : *rotation;
        *result = alignment.best;
        result->gap = fmax(result->cost - bound, 0);
        result->exact = false;
    }
    free(ranges);
    free(alignment.rotated);
    solver_free(&alignment.solver);
    return status;
}
