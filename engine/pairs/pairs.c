#include "base/error.h"
#include "engine/options.h"
#include "engine/pairs/stages.h"

enum { USUAL_TOP = 10 };

static GyreStatus run_stages(const Sweep *sweep, const GyrePairsOptions *options, Graph *graph,
                             GyreError *error) {
    GyreStatus status = graph_open(sweep, graph, error);
    status = status == GYRE_OK ? pairs_verify(sweep, options->top, graph, error) : status;
    status = status == GYRE_OK ? pairs_look_past_backdrops(sweep, graph, error) : status;
    status = status == GYRE_OK ? pairs_lay_out(sweep, options->assume, graph, error) : status;
    status = status == GYRE_OK ? pairs_check_triangles(sweep, graph, error) : status;
    return status == GYRE_OK ? pairs_form_sets(graph, options->top, error) : status;
}

static GyreStatus run(GyreIndex *index, const GyrePairsOptions *options, GyrePairCallback callback,
                      void *user, GyreError *error) {
    Sweep sweep = {.index = index};
    Graph graph = {0};
    GyreStatus status = index_begin_job(index, &sweep.catalog, error);
    status = status == GYRE_OK ? run_stages(&sweep, options, &graph, error) : status;
    status = status == GYRE_OK ? pairs_report(&sweep, &graph, options->flags, callback, user, error) : status;
    graph_free(&graph);
    return index_end_job(index, status);
}

GyreStatus gyre_pairs(GyreIndex *index, size_t top, unsigned flags, GyrePairCallback callback, void *user,
                      GyreError *error) {
    return run(index, &(GyrePairsOptions){.top = top, .flags = flags}, callback, user, error);
}

GyreStatus gyre_pairs_with(GyreIndex *index, const GyrePairsOptions *options, GyrePairCallback callback,
                           void *user, GyreError *error) {
    GyrePairsOptions own;
    GyreStatus status = options_read(options, &own, sizeof own, error);
    if (status != GYRE_OK) {
        return status;
    }
    if (own.assume != 0 && own.assume != GYRE_SET_PANORAMA && own.assume != GYRE_SET_FLAT) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "a set cannot be assumed to be of kind %d; assume a panorama, a flat one, or 0",
                    (int)own.assume);
    }
    own.top = own.top > 0 ? own.top : USUAL_TOP;
    return run(index, &own, callback, user, error);
}
