/* The cost's gradient. In the positions it follows from the plan. In the masses it is the Kantorovich
 * potentials, which add up to the price on every move of the plan. */
#include "base/error.h"
#include "base/memory.h"
#include "engine/transport/solver.h"
#include "engine/transport/walk.h"

#include <stdlib.h>

/* A move of the plan. Index 0 is its source and 1 its target. */
typedef struct {
    size_t atoms[2]; /* in the caller's arrays */
    double places[2], potentials[2];
    double mass;
} Link;

/* The first link comes again after the last, one turn on. Returns the count without it. */
static size_t list_links(const Solver *solver, Link *links) {
    size_t count = 0;
    Walk walk = walk_start(&solver->problem, solver->shift);
    for (Step step; walk_next(&walk, &step);) {
        links[count++] = (Link){.atoms = {solver->from.origins[step.from], solver->to.origins[step.to]},
                                .places = {step.departure, step.arrival},
                                .mass = (double)step.mass / (double)walk.total};
    }
    links[count] = links[0];
    links[count].places[0] += walk.period;
    links[count].places[1] += walk.period;
    return count;
}

/* What the source's potential gains from this link to the next, if both sources could send to `arrival`. */
static double rise(const Cost *cost, const Link *link, double arrival) {
    return cost_price(cost, link[1].places[0], arrival) - cost_price(cost, link[0].places[0], arrival);
}

/* Where both atoms change at once, the rise may be anything between those for the two targets. One blend of
 * the two brings the potential back to its start after a turn, because the shift is optimal. */
static void find_potentials(const Cost *cost, Link *links, size_t count) {
    double least = 0;
    double most = 0;
    for (const Link *link = links; link < links + count; link++) {
        least += rise(cost, link, link[1].places[1]);
        most += rise(cost, link, link[0].places[1]);
    }
    double blend = most > least ? fmin(fmax(-least / (most - least), 0), 1) : 0;

    for (Link *link = links; link <= links + count; link++) {
        link->potentials[1] = cost_price(cost, link->places[0], link->places[1]) - link->potentials[0];
        if (link < links + count) {
            link[1].potentials[0] = link->potentials[0] + (1 - blend) * rise(cost, link, link[1].places[1]) +
                                    blend * rise(cost, link, link[0].places[1]);
        }
    }
}

/* At any position of one side. New mass there would go to the partner of the link before it or after it. */
static double potential_at(const Cost *cost, const Link *links, size_t count, int side, double position) {
    double first = links[0].places[side];
    position = first + wrap_position(position - first, cost->period);
    while (count > 1) {
        size_t half = count / 2;
        links += links[half].places[side] <= position ? half : 0;
        count -= half;
    }
    return fmin(cost_price(cost, position, links[0].places[!side]) - links[0].potentials[!side],
                cost_price(cost, position, links[1].places[!side]) - links[1].potentials[!side]);
}

static void write_gradients(const Cost *cost, const Link *links, size_t count, int side,
                            const GyreHistogram *histogram, GyreGradient *gradients) {
    double total = 0;
    for (size_t atom = 0; atom < histogram->count; atom++) {
        total += histogram->masses != NULL ? histogram->masses[atom] : 1;
        gradients[atom] = (GyreGradient){
            0, potential_at(cost, links, count, side, histogram_position(histogram, atom, cost->period))};
    }
    double mean = 0;
    for (const Link *link = links; link < links + count; link++) {
        gradients[link->atoms[side]].position +=
            link->mass * cost_derivative(cost, link->places[side] - link->places[!side]);
        mean += link->mass * link->potentials[side];
    }
    /* The masses are scaled to a total of 1, so more of one is less of all. */
    for (size_t atom = 0; atom < histogram->count; atom++) {
        gradients[atom].mass = (gradients[atom].mass - mean) / total;
    }
}

GyreStatus gyre_transport_gradient(const GyreHistogram *from, const GyreHistogram *to, const GyreCost *given,
                                   GyreTransport *result, GyreGradient *from_gradients,
                                   GyreGradient *to_gradients, GyreError *error) {
    Cost cost;
    Solver solver = {0};
    Link *links = NULL;
    GyreStatus status = solver_take_power(given, "a gradient", &cost, error);
    status = status == GYRE_OK ? solver_pose_histograms(&solver, from, to, &cost, error) : status;
    /* No tolerance: the potentials exist only at the very minimum. */
    status = status == GYRE_OK ? solver_solve(&solver, 0, result, error) : status;
    if (status == GYRE_OK) {
        links = array_new_zeroed(from->count + to->count + 1, sizeof *links);
        status = links != NULL ? GYRE_OK : FAIL_MEMORY(error);
    }
    if (status == GYRE_OK) {
        size_t count = list_links(&solver, links);
        find_potentials(&cost, links, count);
        if (from_gradients != NULL) {
            write_gradients(&cost, links, count, 0, from, from_gradients);
        }
        if (to_gradients != NULL) {
            write_gradients(&cost, links, count, 1, to, to_gradients);
        }
    }
    free(links);
    solver_free(&solver);
    return status;
}
