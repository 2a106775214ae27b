#include "engine/transport/search.h"

#include "engine/transport/slope.h"
#include "engine/transport/walk.h"

/* After this many secant steps that have not halved the bracket, one bisection step does. */
enum { SECANT_PATIENCE = 3 };

/* With fewer than one seam in this many open, going on to the corner is cheaper than pricing two tangents. */
enum { FEW_OPEN_SEAMS = 8 };

/* Seams settle only when both ends are close, so a step that is not between two probes aims past the root. */
static const double OVERSHOOT = 1.5;

typedef struct {
    int64_t shift;
    double slope;
} Probe;

static int64_t clamp_step(int64_t origin, double step, int64_t low, int64_t high) {
    if (!(step > (double)(low - origin))) {
        return low;
    }
    if (step >= (double)(high - origin)) {
        return high;
    }
    int64_t shift = origin + (int64_t)step;
    if (shift < low) {
        return low;
    }
    return shift < high ? shift : high;
}

/* Let D(x) be the target's mass up to x less the source's. A shift t carries t - D(x) across x. Above the
 * largest D all mass flows one way round, and less of that flow is cheaper; likewise below the least D. */
Bracket bracket_for_power(const Problem *problem) {
    const Side from = problem->from;
    const Side to = problem->to;
    Bracket bracket = {.low_slope = NAN, .high_slope = NAN};
    double integral = 0;
    double previous = 0;
    int64_t difference = 0;

    for (size_t i = 0, j = 0; i < from.count || j < to.count;) {
        double from_position = i < from.count ? from.positions[i] : INFINITY;
        double to_position = j < to.count ? to.positions[j] : INFINITY;
        double position = from_position < to_position ? from_position : to_position;
        integral += (double)difference * (position - previous);
        previous = position;

        i += from_position <= to_position;
        j += to_position <= from_position;
        difference = to.levels[j] - from.levels[i];
        bracket.low = difference < bracket.low ? difference : bracket.low;
        bracket.high = difference > bracket.high ? difference : bracket.high;
    }

    /* The mean of D is the shift whose moves add up to no rotation. */
    bracket.guess = clamp_step(0, integral / problem->cost->period, bracket.low, bracket.high);
    return bracket;
}

static int64_t midpoint(const Bracket *bracket) {
    return bracket->low + (bracket->high - bracket->low) / 2;
}

/* Where the slope would vanish if it were linear through the last two probes. */
static int64_t secant_shift(const Bracket *bracket, Probe older, Probe newer) {
    double step = newer.slope / (older.slope - newer.slope) * (double)(newer.shift - older.shift);
    if ((older.slope < 0) == (newer.slope < 0)) {
        step *= OVERSHOOT;
    }

    bool inside =
        step >= (double)(bracket->low - newer.shift) && step <= (double)(bracket->high - newer.shift);
    return inside ? clamp_step(newer.shift, step, bracket->low, bracket->high - 1) : midpoint(bracket);
}

/* The most by which a convex curve can lie above the tangents at the bracket's ends. */
static double tangent_gap(const Problem *problem, const Bracket *bracket) {
    double width = (double)(bracket->high - bracket->low) / (double)problem->total;
    return width * (bracket->high_slope - bracket->low_slope) / 4;
}

/* The paper's last step. If one corner is left in the bracket, the tangents meet at it. */
static Minimum intersect_tangents(const Problem *problem, const Bracket *bracket) {
    double total = (double)problem->total;
    double width = (double)(bracket->high - bracket->low) / total;
    double low_cost = walk_cost(problem, bracket->low);
    double high_cost = walk_cost(problem, bracket->high);
    double step =
        (low_cost - high_cost + bracket->high_slope * width) / (bracket->high_slope - bracket->low_slope);

    Minimum minimum = {.shift = clamp_step(bracket->low, step * total, bracket->low, bracket->high)};
    minimum.cost = walk_cost(problem, minimum.shift);
    minimum.gap = fmax(0, minimum.cost - (low_cost + bracket->low_slope * step));
    return minimum;
}

/* Moves one end of the bracket to the corner that ends the piece, and returns that end. */
static Probe narrow(Bracket *bracket, Piece piece) {
    if (piece.slope < 0) {
        bracket->low = piece.end;
        bracket->low_slope = piece.slope;
        return (Probe){piece.end, piece.slope};
    }

    bracket->high = piece.start;
    bracket->high_slope = piece.slope;
    if (piece.slope == 0) {
        bracket->low = piece.start;
    }
    return (Probe){piece.start, piece.slope};
}

Minimum search_minimum(const Problem *problem, Bracket bracket, double tolerance, uint32_t *room) {
    Seams seams = seams_open_all(problem, room);
    int64_t shift = bracket.guess < bracket.high ? bracket.guess : bracket.high - 1;
    int64_t width_to_halve = bracket.high - bracket.low;
    int patience = SECANT_PATIENCE;
    Probe older = {.slope = NAN};

    while (bracket.low < bracket.high) {
        if (tangent_gap(problem, &bracket) < tolerance &&
            seams.open_count * FEW_OPEN_SEAMS > problem->to.count) {
            return intersect_tangents(problem, &bracket);
        }

        Piece piece = slope_probe(problem, &seams, bracket.low, shift, bracket.high);
        if (!isfinite(piece.slope)) {
            return (Minimum){.cost = NAN};
        }
        Probe newer = narrow(&bracket, piece);

        patience--;
        if (bracket.high - bracket.low <= (width_to_halve + 1) / 2) {
            width_to_halve = bracket.high - bracket.low;
            patience = SECANT_PATIENCE;
        }
        shift = patience > 0 ? secant_shift(&bracket, older, newer) : midpoint(&bracket);
        older = newer;
    }
    return (Minimum){.shift = bracket.low, .cost = walk_cost(problem, bracket.low)};
}
