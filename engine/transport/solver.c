#include "engine/transport/solver.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/transport/monge.h"

#include <stdlib.h>

GyreCost gyre_cost_default(void) {
    return (GyreCost){.period = 1, .power = 2};
}

GyreStatus solver_take_cost(const GyreCost *given, Cost *cost, GyreError *error) {
    if (given == NULL || !(given->period >= 1e-100 && given->period <= 1e100)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "the circle's length is %g; use one from 1e-100 to 1e100, starting from "
                    "gyre_cost_default()",
                    given != NULL ? given->period : 0);
    }
    if (!(given->tolerance >= 0)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "the tolerance is %g; use 0 or more", given->tolerance);
    }
    if (given->price == NULL) {
        return cost_init_power(cost, given->period, given->power, error);
    }
    *cost = (Cost){
        .kind = COST_CALLBACK, .period = given->period, .callback = given->price, .context = given->context};
    return monge_check_cost(cost, error);
}

GyreStatus solver_take_power(const GyreCost *given, const char *job, Cost *cost, GyreError *error) {
    if (given != NULL && given->price != NULL) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "%s needs a power of the distance; set the cost's callback to NULL", job);
    }
    return solver_take_cost(given, cost, error);
}

void solver_free(Solver *solver) {
    stack_free(&solver->from);
    stack_free(&solver->to);
    free(solver->seams);
    free(solver->levels);
}

static size_t room_to_scale(const Stack *stack, int64_t total) {
    return stack->total != total ? stack->side.count + 1 + LEVEL_PADDING : 0;
}

GyreStatus solver_pose(Solver *solver, const Stack *from, const Stack *to, const Cost *cost,
                       GyreError *error) {
    int64_t total = from->is_whole && to->is_whole ? common_total(from->total, to->total) : 0;
    solver->is_exact = total != 0;
    total = solver->is_exact ? total : REAL_TOTAL;
    size_t from_room = room_to_scale(from, total);
    if (!array_reserve(&solver->seams, &solver->seam_capacity, to->side.count, sizeof *solver->seams) ||
        !array_reserve(&solver->levels, &solver->level_capacity, from_room + room_to_scale(to, total) + 1,
                       sizeof *solver->levels)) {
        return FAIL_MEMORY(error);
    }
    solver->problem = (Problem){stack_scale(from, total, solver->levels),
                                stack_scale(to, total, solver->levels + from_room), total, 0, cost};
    return GYRE_OK;
}

GyreStatus solver_pose_histograms(Solver *solver, const GyreHistogram *from, const GyreHistogram *to,
                                  const Cost *cost, GyreError *error) {
    GyreStatus status = stack_build(&solver->from, from, "from", cost->period, error);
    if (status == GYRE_OK) {
        status = stack_build(&solver->to, to, "to", cost->period, error);
    }
    return status == GYRE_OK ? solver_pose(solver, &solver->from, &solver->to, cost, error) : status;
}

GyreStatus solver_solve(Solver *solver, double tolerance, GyreTransport *result, GyreError *error) {
    Problem *problem = &solver->problem;
    bool is_callback = problem->cost->kind == COST_CALLBACK;
    Bracket bracket = is_callback ? (Bracket){0} : bracket_for_power(problem);
    GyreStatus status = is_callback ? monge_find_bracket(problem, solver->seams, &bracket, error) : GYRE_OK;
    if (status != GYRE_OK) {
        return status;
    }

    Minimum minimum = search_minimum(problem, bracket, solver->is_exact ? 0 : tolerance, solver->seams);
    if (!isfinite(minimum.cost)) {
        return FAIL_NOT_FINITE(error);
    }
    solver->shift = minimum.shift;
    *result = (GyreTransport){minimum.cost, problem->turns + (double)minimum.shift / (double)problem->total,
                              minimum.gap, solver->is_exact};
    return is_callback ? monge_check_plan(problem, minimum.shift, error) : GYRE_OK;
}
