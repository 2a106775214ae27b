#include "base/error.h"
#include "engine/options.h"
#include "engine/pairs/stages.h"

enum { DEFAULT_TOP = 10 };

static GyreStatus run_stages(const Collection *collection, const GyrePairsOptions *options, Graph *graph,
                             GyreError *error) {
    GyreStatus status = graph_open(collection, graph, error);
    status = status == GYRE_OK ? pairs_verify(collection, options->top, graph, error) : status;
    status = status == GYRE_OK ? pairs_look_past_backdrops(collection, graph, error) : status;
    status = status == GYRE_OK ? pairs_lay_out(collection, options->assume, graph, error) : status;
    status = status == GYRE_OK ? pairs_check_triangles(collection, graph, error) : status;
    return status == GYRE_OK ? pairs_form_sets(graph, options->top, error) : status;
}

static GyreStatus run(GyreIndex *index, const GyrePairsOptions *options, GyrePairCallback callback,
                      void *user, GyreError *error) {
    Collection collection = {.index = index};
    Graph graph = {0};
    GyreStatus status = index_begin_job(index, &collection.catalog, error);
    status = status == GYRE_OK ? run_stages(&collection, options, &graph, error) : status;
    status =
        status == GYRE_OK ? pairs_report(&collection, &graph, options->flags, callback, user, error) : status;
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
    own.top = own.top > 0 ? own.top : DEFAULT_TOP;
    return run(index, &own, callback, user, error);
}
