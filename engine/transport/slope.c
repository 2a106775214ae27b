#include "engine/transport/slope.h"

Seams seams_open_all(const Problem *problem, uint32_t *room) {
    for (size_t seam = 0; seam < problem->to.count; seam++) {
        room[seam] = (uint32_t)seam;
    }
    return (Seams){.open = room, .open_count = problem->to.count};
}

/* Inlined once for each kind of cost that is cheaper than the test for its kind. */
__attribute__((always_inline)) static inline Piece
probe_with(const Problem *problem, CostKind kind, Seams *seams, int64_t low, int64_t shift, int64_t high) {
    Cost cost = *problem->cost;
    cost.kind = kind;
    const Side from = problem->from;
    const Side to = problem->to;
    uint32_t *open = seams->open;
    size_t open_count = seams->open_count;

    /* The lowest seam can lie in the source's previous turn. */
    int64_t offset = problem->total - shift;
    double turns = problem->turns + 1;
    size_t atom = 0;
    size_t kept = 0;
    int64_t least_ahead = high - shift;
    int64_t least_behind = shift - low;
    double slope = seams->settled_slope;
    double settled_slope = seams->settled_slope;

    for (size_t k = 0; k < open_count; k++) {
        uint32_t seam = open[k];
        while (to.levels[seam + 1] + offset > problem->total) {
            offset -= problem->total;
            turns--;
            atom = 0;
        }
        int64_t level = to.levels[seam + 1] + offset;
        atom = side_find(&from, atom, level);

        double departure = from.positions[atom];
        double lift = turns * cost.period;
        double term = cost_price(&cost, departure, to.positions[seam + 1] + lift) -
                      cost_price(&cost, departure, to.positions[seam] + lift);
        slope += term;

        int64_t ahead = level - from.levels[atom];
        int64_t behind = from.levels[atom + 1] - level;
        least_ahead = ahead < least_ahead ? ahead : least_ahead;
        least_behind = behind < least_behind ? behind : least_behind;

        /* Arithmetic, not a branch: which seams settle is as good as random. */
        int settled = (ahead >= high - shift) & (behind >= shift - low);
        settled_slope += term * settled;
        open[kept] = seam;
        kept += 1 - settled;
    }

    seams->open_count = kept;
    seams->settled_slope = settled_slope;
    return (Piece){.slope = slope, .start = shift - least_behind, .end = shift + least_ahead};
}

Piece slope_probe(const Problem *problem, Seams *seams, int64_t low, int64_t shift, int64_t high) {
    switch (problem->cost->kind) {
    case COST_QUADRATIC:
        return probe_with(problem, COST_QUADRATIC, seams, low, shift, high);
    case COST_LINEAR:
        return probe_with(problem, COST_LINEAR, seams, low, shift, high);
    default:
        return probe_with(problem, problem->cost->kind, seams, low, shift, high);
    }
}

double slope_at(const Problem *problem, int64_t shift, uint32_t *room) {
    Seams seams = seams_open_all(problem, room);
    return slope_probe(problem, &seams, shift, shift, shift + 1).slope;
}
