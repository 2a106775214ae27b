#include "cli/output/fields.h"
#include "cli/serve/routes.h"
#include "cli/serve/routes/source.h"

#include <gyre/transport.h>

#include <math.h>

enum { MOST_POINTS = 1000 };

typedef struct {
    Source sources[2];
    GyreBox box;
    GyreMatch *match;
} Pairing;

static GyreStatus match_sources(Worker *worker, void *context, GyreError *error) {
    Pairing *pairing = context;
    return gyre_match(worker_engine(worker), pairing->sources[0].path, &pairing->box,
                      pairing->sources[1].path, &pairing->match, error);
}

static GyreStatus write_cell(Records *records, const uint16_t *a, const uint16_t *b, GyreError *error) {
    double masses[2][GYRE_BINS];
    double total = 0;
    for (int bin = 0; bin < GYRE_BINS; bin++) {
        masses[0][bin] = a[bin];
        masses[1][bin] = b[bin];
        total += a[bin];
    }
    GyreCost cost = gyre_cost_default();
    cost.period = GYRE_BINS;
    GyreTransport transport;
    GyreMove moves[2 * GYRE_BINS];
    size_t count = 0;
    GyreStatus status = gyre_transport_plan(&(GyreHistogram){GYRE_BINS, NULL, masses[0]},
                                            &(GyreHistogram){GYRE_BINS, NULL, masses[1]}, &cost, &transport,
                                            moves, &count, error);
    if (status != GYRE_OK) {
        return status;
    }

    record_open(records, NULL, '{');
    record_numbers(records, "a", masses[0], GYRE_BINS);
    record_numbers(records, "b", masses[1], GYRE_BINS);
    record_exact(records, "cost", transport.cost);
    record_open(records, "plan", '[');
    for (const GyreMove *move = moves; move < moves + count; move++) {
        if (move->from != move->to) {
            record_open(records, NULL, '{');
            record_integer(records, "from", (int64_t)move->from);
            record_integer(records, "to", (int64_t)move->to);
            record_integer(records, "mass", llround(move->mass * total));
            record_number(records, "displacement", move->displacement);
            record_close(records, '}');
        }
    }
    record_close(records, ']');
    record_close(records, '}');
    return GYRE_OK;
}

static GyreStatus write_point(Records *records, const GyreCorrespondence *point, const GyreRings *rings,
                              GyreError *error) {
    record_open(records, NULL, '{');
    record_number(records, "a_x", point->a_x);
    record_number(records, "a_y", point->a_y);
    record_number(records, "b_x", point->b_x);
    record_number(records, "b_y", point->b_y);
    record_open(records, "cells", '[');
    GyreStatus status = GYRE_OK;
    for (int cell = 0; status == GYRE_OK && cell < GYRE_CELLS; cell++) {
        status = write_cell(records, rings->a[cell], rings->b[cell], error);
    }
    record_close(records, ']');
    record_close(records, '}');
    return status;
}

static GyreStatus write_match(Records *records, const GyreMatch *match, size_t points, GyreError *error) {
    GyreStatus status = GYRE_OK;
    record_match(records, match);
    record_open(records, "points", '[');
    for (size_t i = 0; status == GYRE_OK && i < points && i < match->inlier_count; i++) {
        status = write_point(records, &match->inliers[i], &match->rings[i], error);
    }
    record_close(records, ']');
    return status;
}

GyreStatus answer_match(Request *request, GyreError *error) {
    Pairing pairing = {0};
    size_t points = 0;
    GyreStatus status = request_whole(request, "points", 0, MOST_POINTS, &points, error);
    if (status == GYRE_OK) {
        status = value_box(request_parameter(request, "box"), &pairing.box, error);
    }
    for (int i = 0; status == GYRE_OK && i < 2; i++) {
        status = source_find(request, i, i == 0 ? "a" : "b", &pairing.sources[i], error);
    }
    if (status != GYRE_OK) {
        return status;
    }

    status = worker_call(request->service->workers[WORKER_MATCH], match_sources, &pairing, &request->warnings,
                         error);
    for (int i = 0; i < 2; i++) {
        status = source_blame(request, &pairing.sources[i], status, error);
    }
    if (status == GYRE_OK) {
        status = write_match(&request->records, pairing.match, points, error);
        sources_write_warnings(request, pairing.sources, 2);
    }
    gyre_match_delete(pairing.match);
    return status;
}
