#include "engine/transport/quantiles.h"

#include "base/error.h"
#include "base/memory.h"

#include <stdlib.h>

/* In turns. A narrower arc counts as an atom: its density would drown the others' in rounding. */
static const double NARROWEST_ARC = 1e-12;

static int compare_edges(const void *first, const void *second) {
    return ORDER(((const Edge *)first)->position, ((const Edge *)second)->position);
}

/* An arc across position 0 is cut in two there. Returns how many edges were written: at most 4. */
static size_t write_edges(Edge *edges, double centre, double width, double mass, double period) {
    if (width < NARROWEST_ARC * period) {
        edges[0] = (Edge){.position = centre, .atom = mass};
        return 1;
    }
    double start = wrap_position(centre - width / 2, period);
    double end = fmin(start + width, period);
    double overhang = fmax(width - (period - start), 0);
    double density = mass / (end - start + overhang);
    edges[0] = (Edge){start, density, 0, 1};
    edges[1] = (Edge){end, -density, 0, -1};
    edges[2] = (Edge){0, density, 0, 1};
    edges[3] = (Edge){overhang, -density, 0, -1};
    return overhang > 0 ? 4 : 2;
}

static void add_ramp(Quantiles *quantiles, double mass, double start, double end) {
    double bottom = quantiles->count > 0 ? quantiles->ramps[quantiles->count - 1].top : 0;
    if (bottom + mass > bottom) {
        quantiles->ramps[quantiles->count++] = (Ramp){bottom, bottom + mass, start, end};
    }
}

static void sweep_edges(Quantiles *quantiles, size_t edge_count) {
    long double density = 0;
    int open_arcs = 0;
    quantiles->count = 0;
    for (size_t i = 0; i < edge_count; i++) {
        const Edge *edge = &quantiles->edges[i];
        if (open_arcs > 0) {
            add_ramp(quantiles, (double)(density * (edge->position - edge[-1].position)), edge[-1].position,
                     edge->position);
        }
        add_ramp(quantiles, edge->atom, edge->position, edge->position);
        open_arcs += edge->arcs;
        density = open_arcs != 0 ? density + edge->density : 0;
    }

    double total = quantiles->ramps[quantiles->count - 1].top;
    for (size_t i = 0; i < quantiles->count; i++) {
        quantiles->ramps[i].bottom /= total;
        quantiles->ramps[i].top /= total;
    }
}

GyreStatus quantiles_build(Quantiles *quantiles, const GyreArcs *arcs, const char *name, double period,
                           GyreError *error) {
    const Stack *stack = &quantiles->stack;
    GyreStatus status =
        stack_build(&quantiles->stack, arcs != NULL ? &arcs->centres : NULL, name, period, error);
    if (status != GYRE_OK || arcs == NULL) {
        return status;
    }
    for (size_t i = 0; i < arcs->centres.count; i++) {
        if (!(arc_width(arcs, i) >= 0 && arc_width(arcs, i) <= period)) {
            return FAIL(error, GYRE_ERROR_ARGUMENT,
                        "width %zu of `%s` is %g; use one from 0 to the period, %g", i, name,
                        arc_width(arcs, i), period);
        }
    }

    size_t edge_count = 0;
    for (size_t i = 0; i < stack->side.count; i++) {
        if (!array_reserve(&quantiles->edges, &quantiles->edge_capacity, edge_count + 4, sizeof(Edge))) {
            return FAIL_MEMORY(error);
        }
        double mass = (double)(stack->side.levels[i + 1] - stack->side.levels[i]) / (double)stack->total;
        edge_count += write_edges(quantiles->edges + edge_count, stack->side.positions[i],
                                  arc_width(arcs, stack->origins[i]), mass, period);
    }
    if (!array_reserve(&quantiles->ramps, &quantiles->ramp_capacity, 2 * edge_count, sizeof(Ramp))) {
        return FAIL_MEMORY(error);
    }
    /* The stack has sorted atoms already. */
    if (edge_count > stack->side.count) {
        array_sort(quantiles->edges, edge_count, sizeof(Edge), compare_edges);
    }
    sweep_edges(quantiles, edge_count);
    return GYRE_OK;
}

void quantiles_free(Quantiles *quantiles) {
    stack_free(&quantiles->stack);
    free(quantiles->edges);
    free(quantiles->ramps);
}
