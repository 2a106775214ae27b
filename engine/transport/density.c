/* With quantile functions x and y, the shift t costs C(t), the integral of c(x(v), y(v + t)) over the levels
 * v. C is convex. Between two neighbouring corners of x and y the displacement is linear in v, so both C and
 * its slope have a closed form there. */
#include "engine/transport/density.h"

#include "engine/transport/solver.h"

#include <float.h>

/* Where a displacement changes by less than this share, a difference of antiderivatives would cancel. Gauss's
 * two-point rule is then right to rounding. */
static const double NEARLY_CONSTANT = 1e-3;

typedef struct {
    double shift, cost, slope;
} Tangent;

typedef struct {
    double price, derivative;
} Means;

/* Over displacements that run evenly from `first` to `last`. */
static Means means_between(const Cost *cost, double first, double last) {
    double change = last - first;
    if (fabs(change) * cost->power <= NEARLY_CONSTANT * fabs(first)) {
        double low = (first + last) / 2 - change / sqrt(12);
        double high = first + last - low;
        return (Means){(cost_price(cost, 0, low) + cost_price(cost, 0, high)) / 2,
                       (cost_derivative(cost, low) + cost_derivative(cost, high)) / 2};
    }
    double first_price = cost_price(cost, 0, first);
    double last_price = cost_price(cost, 0, last);
    return (Means){(last / change * last_price - first / change * first_price) / (cost->power + 1),
                   (last_price - first_price) / change};
}

static double ramp_at(const Ramp *ramp, double level) {
    double share = ramp->top > ramp->bottom ? (level - ramp->bottom) / (ramp->top - ramp->bottom) : 0;
    return ramp->start + (share < 0 ? 0 : share > 1 ? 1 : share) * (ramp->end - ramp->start);
}

static Tangent tangent_at(const Quantiles *from, const Quantiles *to, const Cost *cost, double shift) {
    double turns = floor(shift);
    const Ramp *source = from->ramps;
    const Ramp *target = to->ramps;
    while (target < to->ramps + to->count - 1 && target->top <= shift - turns) {
        target++;
    }

    Tangent tangent = {.shift = shift};
    double level = 0;
    double departure = source->start;
    double arrival = ramp_at(target, shift - turns) + turns * cost->period;
    double last_arrival = arrival + cost->period;
    while (true) {
        double target_top = target->top - (shift - turns);
        double top = fmax(level, fmin(source->top, target_top));
        double next_departure = ramp_at(source, top);
        double next_arrival =
            (target_top <= top ? target->end : ramp_at(target, top + (shift - turns))) + turns * cost->period;
        Means means = means_between(cost, arrival - departure, next_arrival - next_departure);
        tangent.cost += (top - level) * means.price;
        tangent.slope += (next_arrival - arrival) * means.derivative;

        level = top;
        departure = next_departure;
        arrival = next_arrival;
        bool is_last = level >= 1;
        if (!is_last && source->top <= level) {
            departure = (++source)->start;
            continue;
        }
        /* Where the target has a gap, a greater shift carries mass across it. */
        if (!is_last && ++target == to->ramps + to->count) {
            target = to->ramps;
            turns++;
        }
        next_arrival = is_last ? last_arrival : target->start + turns * cost->period;
        tangent.slope += cost_price(cost, departure, next_arrival) - cost_price(cost, departure, arrival);
        arrival = next_arrival;
        if (is_last) {
            return tangent;
        }
    }
}

/* Ends once the gap is within the tolerance, or the least cost is known to lie on one side of `threshold`,
 * which may be NaN. */
static GyreTransport bisect(const Quantiles *from, const Quantiles *to, const Cost *cost, double tolerance,
                            double threshold) {
    Tangent low = tangent_at(from, to, cost, -1);
    Tangent high = tangent_at(from, to, cost, 1);
    while (true) {
        /* The curve lies above both tangents, so the point where they meet bounds it from below. */
        double width = high.shift - low.shift;
        double step = high.slope > low.slope
                          ? (low.cost - high.cost + high.slope * width) / (high.slope - low.slope)
                          : 0;
        step = fmin(fmax(step, 0), width);
        double bound = fmin(low.cost + low.slope * step, high.cost - high.slope * (width - step));
        Tangent best = low.cost < high.cost ? low : high;

        bool is_decided = best.cost < threshold || bound >= threshold;
        if (is_decided || best.cost - bound < tolerance || width <= DBL_EPSILON) {
            Tangent meeting = is_decided ? best : tangent_at(from, to, cost, low.shift + step);
            best = meeting.cost < best.cost ? meeting : best;
            return (GyreTransport){best.cost, best.shift, fmax(best.cost - fmax(bound, 0), 0), false};
        }
        Tangent middle = tangent_at(from, to, cost, low.shift + width / 2);
        *(middle.slope < 0 ? &low : &high) = middle;
    }
}

GyreTransport density_solve(const Quantiles *from, const Quantiles *to, const Cost *cost, double tolerance) {
    return bisect(from, to, cost, tolerance, NAN);
}

bool density_cost_reaches(const Quantiles *from, const Quantiles *to, const Cost *cost, double threshold) {
    return bisect(from, to, cost, 0, threshold).cost >= threshold;
}

GyreStatus gyre_transport_solve_arcs(const GyreArcs *from, const GyreArcs *to, const GyreCost *given,
                                     GyreTransport *result, GyreError *error) {
    Cost cost;
    Quantiles source = {0};
    Quantiles target = {0};
    GyreStatus status = solver_take_power(given, "a density", &cost, error);
    status = status == GYRE_OK ? quantiles_build(&source, from, "from", cost.period, error) : status;
    status = status == GYRE_OK ? quantiles_build(&target, to, "to", cost.period, error) : status;
    if (status == GYRE_OK) {
        *result = density_solve(&source, &target, &cost, given->tolerance);
    }
    quantiles_free(&source);
    quantiles_free(&target);
    return status;
}
