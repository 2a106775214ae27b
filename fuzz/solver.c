/* Any doubles are refused, or give a plan that moves all the mass at a cost that is the same both ways. */
#include "fuzz/target.h"

#include <gyre/transport.h>

#include <math.h>
#include <string.h>

enum { MOST_ATOMS = 32, HEAD = 4 };

/* The other calls agree with the solver where they answer the same question. */
static void check_other_calls(const GyreHistogram *from, const GyreHistogram *to, const GyreCost *cost,
                              double least, double slack) {
    GyreTransport result;
    GyreGradient gradients[2][MOST_ATOMS];
    REQUIRE(gyre_transport_solve_arcs(&(GyreArcs){*from, NULL, 0}, &(GyreArcs){*to, NULL, 0}, cost, &result,
                                      NULL) == GYRE_OK &&
            fabs(result.cost - least) < slack);
    REQUIRE(gyre_transport_solve_arcs(&(GyreArcs){*from, NULL, cost->period},
                                      &(GyreArcs){*to, NULL, cost->period}, cost, &result, NULL) == GYRE_OK &&
            result.cost < slack);
    REQUIRE(gyre_transport_gradient(from, to, cost, &result, gradients[0], gradients[1], NULL) == GYRE_OK &&
            fabs(result.cost - least) < slack);

    /* On the target's own positions, the target is a candidate for the barycentre. */
    double masses[MOST_ATOMS];
    double mean_cost;
    REQUIRE(gyre_transport_barycentre((const GyreHistogram[]){*from, *to}, NULL, 2, cost, to->positions,
                                      to->count, masses, &mean_cost, NULL) == GYRE_OK &&
            mean_cost < least / 2 + slack);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    double numbers[4 * MOST_ATOMS] = {0};
    if (size < HEAD) {
        return 0;
    }
    /* Raw doubles reach the extremes; small whole numbers make ties. */
    memcpy(numbers, data + HEAD, size - HEAD < sizeof numbers ? size - HEAD : sizeof numbers);
    for (size_t i = 0; data[0] % 2 == 1 && i < (size_t)4 * MOST_ATOMS; i++) {
        numbers[i] = HEAD + i < size ? data[HEAD + i] % 16 : 1;
    }
    size_t from_count = 1 + data[1] % MOST_ATOMS;
    size_t to_count = 1 + data[2] % MOST_ATOMS;
    GyreHistogram from = {from_count, (data[0] & 2) != 0 ? NULL : numbers, numbers + from_count};
    GyreHistogram to = {to_count, numbers + 2 * from_count, numbers + 2 * from_count + to_count};
    GyreCost cost = {.period = (data[0] & 4) != 0 ? 1 : 12, .power = 1 + data[3] % 8 * 0.5};

    GyreMove moves[2 * MOST_ATOMS];
    GyreTransport result;
    GyreTransport back;
    GyreCurvePoint point;
    size_t count;
    if (gyre_transport_plan(&from, &to, &cost, &result, moves, &count, NULL) != GYRE_OK) {
        return 0;
    }
    double mass = 0;
    for (size_t i = 0; i < count; i++) {
        REQUIRE(moves[i].from < from_count && moves[i].to < to_count && moves[i].mass > 0);
        mass += moves[i].mass;
    }
    double slack = 1e-11 * pow(cost.period, cost.power);
    REQUIRE(count <= from_count + to_count && fabs(mass - 1) < 1e-12);
    REQUIRE(result.cost >= 0 && result.cost <= pow(cost.period / 2, cost.power) + slack);
    REQUIRE(gyre_transport_solve(&to, &from, &cost, &back, NULL) == GYRE_OK &&
            fabs(back.cost - result.cost) < slack);
    REQUIRE(gyre_transport_curve(&from, &to, &cost, &result.shift, 1, &point, NULL) == GYRE_OK &&
            fabs(point.cost - result.cost) < slack);
    check_other_calls(&from, &to, &cost, result.cost, slack);
    return 0;
}
