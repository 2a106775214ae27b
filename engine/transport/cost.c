#include "engine/transport/cost.h"

#include "base/error.h"

/* Prices stay within this many decades of 1, which leaves room to multiply them by 61-bit masses. */
static const double PRICE_DECADES = 280;

GyreStatus cost_init_power(Cost *cost, double period, double power, GyreError *error) {
    if (!(power >= 1) || !isfinite(power)) {
        return FAIL(
            error, GYRE_ERROR_ARGUMENT,
            "the cost's power is %g, but the method needs a convex cost; use a finite power of 1 or more",
            power);
    }
    if (power * log10(LONGEST_MOVE_TURNS * period) > PRICE_DECADES ||
        power * log10(period / 2) < -PRICE_DECADES) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "power %g on a circle of length %g gives costs outside the range of a double; "
                    "use a lower power, or a unit that brings the length nearer to 1",
                    power, period);
    }

    *cost = (Cost){.kind = COST_POWER, .period = period, .power = power};
    if (power == 1) {
        cost->kind = COST_LINEAR;
    } else if (power == 2) {
        cost->kind = COST_QUADRATIC;
    }
    return GYRE_OK;
}
