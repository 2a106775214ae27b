/* The moves of one shift's plan, in order around the circle. */
#ifndef GYRE_TRANSPORT_WALK_H
#define GYRE_TRANSPORT_WALK_H

#include "engine/transport/problem.h"

typedef struct {
    size_t from; /* atoms of the two sides */
    size_t to;
    int64_t mass;
    double departure; /* on the unrolled circle */
    double arrival;
} Step;

typedef struct {
    Side from;
    Side to;
    size_t from_atom;
    size_t to_atom;
    int64_t level; /* of the source, up to which mass has moved */
    int64_t shift; /* from the source's levels to those of the target's current turn */
    int64_t total;
    double turns;
    double period;
} Walk;

static inline Walk walk_start(const Problem *problem, int64_t shift) {
    Walk walk = {.from = problem->from,
                 .to = problem->to,
                 .shift = shift,
                 .total = problem->total,
                 .turns = problem->turns,
                 .period = problem->cost->period};
    if (shift < 0) {
        walk.shift += walk.total;
        walk.turns--;
    } else if (shift == walk.total) {
        walk.shift = 0;
        walk.turns++;
    }
    walk.to_atom = side_find(&walk.to, 0, walk.shift + 1);
    return walk;
}

/* Gives at most from.count + to.count steps, and then false. */
static inline bool walk_next(Walk *walk, Step *step) {
    if (walk->level == walk->total) {
        return false;
    }
    if (walk->to_atom == walk->to.count) {
        walk->to_atom = 0;
        walk->shift -= walk->total;
        walk->turns++;
    }

    int64_t from_top = walk->from.levels[walk->from_atom + 1];
    int64_t to_top = walk->to.levels[walk->to_atom + 1] - walk->shift;
    int64_t top = from_top < to_top ? from_top : to_top;
    *step = (Step){.from = walk->from_atom,
                   .to = walk->to_atom,
                   .mass = top - walk->level,
                   .departure = walk->from.positions[walk->from_atom],
                   .arrival = walk->to.positions[walk->to_atom] + walk->turns * walk->period};

    walk->level = top;
    walk->from_atom += from_top <= to_top;
    walk->to_atom += to_top <= from_top;
    return true;
}

/* C(shift), for unit total mass. */
static inline double walk_cost(const Problem *problem, int64_t shift) {
    const Cost cost = *problem->cost;
    Walk walk = walk_start(problem, shift);
    double sum = 0;
    for (Step step; walk_next(&walk, &step);) {
        sum += (double)step.mass * cost_price(&cost, step.departure, step.arrival);
    }
    return sum / (double)problem->total;
}

#endif
