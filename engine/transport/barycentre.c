/* The barycentre on given positions.
 *
 * The unknowns are the level of each seam between two bins, and the shift of each histogram. The total cost
 * is a sum of convex functions, each of one seam's level less one shift. Changing one unknown at a time can
 * stall on such a function, but raising the best set of them cannot, and that set is a minimum cut (Murota's
 * steepest descent for L-convex functions). The step is halved whenever no set gains. */
#include "base/error.h"
#include "base/memory.h"
#include "engine/transport/min_cut.h"
#include "engine/transport/solver.h"

#include <stdlib.h>

/* Leaves room for levels many turns away, and a double holds each exactly. */
#define TOTAL (INT64_C(1) << 52)

/* A bin with no more levels than SPECK has them only from the rounding of the masses. */
enum { MOST_EDGES = 1 << 22, SPECK = 64 };

typedef struct {
    Stack stack;
    int64_t *levels;
    Side side; /* of total TOTAL */
    double weight;
} Member;

typedef struct {
    Cost cost;
    Stack bins;
    Member *members;
    size_t count;
    int64_t *unknowns; /* the seams' levels, then the shifts: as the graph's nodes */
    CutGraph graph;
} Barycentre;

static GyreStatus weigh_members(Barycentre *job, const double *weights, GyreError *error) {
    double total = 0;
    for (size_t i = 0; i < job->count; i++) {
        job->members[i].weight = weights != NULL ? weights[i] : 1;
        total += job->members[i].weight >= 0 ? job->members[i].weight : NAN;
    }
    if (!(total > 0) || !isfinite(total)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "the weights are all 0, or one is negative or not finite; use finite ones of 0 or more");
    }
    for (size_t i = 0; i < job->count; i++) {
        job->members[i].weight /= total;
    }
    return GYRE_OK;
}

static GyreStatus stack_members(Barycentre *job, const GyreHistogram *histograms, GyreError *error) {
    for (size_t i = 0; i < job->count; i++) {
        Member *member = &job->members[i];
        GyreError cause;
        GyreStatus status =
            stack_build(&member->stack, &histograms[i], "histograms", job->cost.period, &cause);
        if (status != GYRE_OK) {
            return FAIL(error, status, "histogram %zu: %s", i, cause.message);
        }
        member->levels = array_new(member->stack.side.count + 1 + LEVEL_PADDING, sizeof *member->levels);
        if (member->levels == NULL) {
            return FAIL_MEMORY(error);
        }
        member->side = stack_scale(&member->stack, TOTAL, member->levels);
    }
    return GYRE_OK;
}

/* The mean change of price when a member's `step` levels from `level` on go to the bin below a seam, and not
 * to that above. */
static double mean_slope(const Barycentre *job, const Member *member, size_t seam, int64_t level,
                         int64_t step) {
    const double *bins = job->bins.side.positions + seam;
    const Side *side = &member->side;
    int64_t turns = level / TOTAL - (level % TOTAL < 0);
    level -= turns * TOTAL;
    size_t atom = side_find(side, 0, level + 1);
    double sum = 0;
    for (int64_t left = step; left > 0; atom++) {
        if (atom == side->count) {
            atom = 0;
            level = 0;
            turns++;
        }
        int64_t mass = side->levels[atom + 1] - level < left ? side->levels[atom + 1] - level : left;
        double position = side->positions[atom] + (double)turns * job->cost.period;
        sum += (double)mass *
               (cost_price(&job->cost, position, bins[0]) - cost_price(&job->cost, position, bins[1]));
        level += mass;
        left -= mass;
    }
    return member->weight * sum / (double)step;
}

/* Raises the set of unknowns that gains most by it. False if none gains. */
static bool descend(Barycentre *job, int64_t step) {
    CutGraph *graph = &job->graph;
    for (size_t seam = 0; seam < graph->rows; seam++) {
        for (size_t i = 0; i < job->count; i++) {
            int64_t level = job->unknowns[seam] - job->unknowns[graph->rows + i];
            CutEdge *edge = &graph->edges[seam * job->count + i];
            edge->least = mean_slope(job, &job->members[i], seam, level - step, step);
            edge->most = fmax(mean_slope(job, &job->members[i], seam, level, step), edge->least);
        }
    }
    if (!cut_graph_solve(graph)) {
        return false;
    }
    for (size_t node = 0; node < graph->rows + graph->columns; node++) {
        job->unknowns[node] += graph->nodes[node].depth >= 0 ? step : 0;
    }
    return true;
}

static void find_seams(Barycentre *job) {
    size_t bins = job->graph.rows;
    for (size_t seam = 0; seam < bins; seam++) {
        job->unknowns[seam] = TOTAL / (int64_t)bins * (int64_t)(seam + 1);
    }
    /* After a halving, the minimum is no more steps away than there are unknowns. The limit keeps rounding
     * from going on for ever, or out of range. */
    for (int64_t step = TOTAL / 4; step > 0; step /= 2) {
        size_t most = (size_t)fmin(8 + 2 * (double)(bins + job->count), 16.0 * TOTAL / (double)step);
        while (most > 0 && descend(job, step)) {
            most--;
        }
    }
}

/* Between a seam's two bins. The seams of a second turn follow those of the first. */
static double gap_at(const Barycentre *job, size_t seam) {
    const double *bins = job->bins.side.positions + seam % job->graph.rows;
    return bins[1] - bins[0];
}

static int64_t level_at(const Barycentre *job, size_t seam) {
    return job->unknowns[seam % job->graph.rows] + (seam < job->graph.rows ? 0 : TOTAL);
}

static void set_level(Barycentre *job, size_t seam, int64_t level) {
    job->unknowns[seam % job->graph.rows] += level - level_at(job, seam);
}

/* Seams may be out of order where costs tie, and one between two bins at nearly one position may be anywhere.
 * So of two such seams, that with the narrower gap moves to the other. Returns the widest. */
static size_t order_seams(Barycentre *job) {
    size_t widest = 0;
    for (size_t seam = 1; seam < job->graph.rows; seam++) {
        widest = gap_at(job, seam) > gap_at(job, widest) ? seam : widest;
    }
    int64_t top = level_at(job, widest) + TOTAL;
    for (size_t seam = widest + 1; seam < widest + job->graph.rows; seam++) {
        int64_t level = level_at(job, seam) < top ? level_at(job, seam) : top;
        size_t firm = seam - 1;
        while (level_at(job, firm) > level && gap_at(job, firm) < gap_at(job, seam)) {
            firm--;
        }
        level = level_at(job, firm) > level ? level_at(job, firm) : level;
        for (size_t moved = firm + 1; moved <= seam; moved++) {
            set_level(job, moved, level);
        }
    }
    return widest;
}

static void write_masses(const Barycentre *job, size_t first_seam, double *masses) {
    size_t bins = job->graph.rows;
    int64_t level = level_at(job, first_seam);
    for (size_t seam = first_seam + 1; seam <= first_seam + bins; seam++) {
        int64_t mass = level_at(job, seam) - level > SPECK ? level_at(job, seam) - level : 0;
        masses[job->bins.origins[seam % bins]] = (double)mass / TOTAL;
        level += mass;
    }
}

static GyreStatus price_barycentre(const Barycentre *job, const GyreHistogram *barycentre, double *mean_cost,
                                   GyreError *error) {
    Solver solver = {0};
    GyreStatus status = stack_build(&solver.to, barycentre, "barycentre", job->cost.period, error);
    *mean_cost = 0;
    for (size_t i = 0; status == GYRE_OK && i < job->count; i++) {
        GyreTransport result = {0};
        status = solver_pose(&solver, &job->members[i].stack, &solver.to, &job->cost, error);
        status = status == GYRE_OK ? solver_solve(&solver, 0, &result, error) : status;
        *mean_cost += job->members[i].weight * result.cost;
    }
    solver_free(&solver);
    return status;
}

GyreStatus gyre_transport_barycentre(const GyreHistogram *histograms, const double *weights, size_t count,
                                     const GyreCost *cost, const double *positions, size_t bins,
                                     double *masses, double *mean_cost, GyreError *error) {
    if (count == 0 || bins == 0 || bins > MOST_EDGES / count) {
        return FAIL(
            error, count == 0 || bins == 0 ? GYRE_ERROR_ARGUMENT : GYRE_ERROR_LIMIT,
            "cannot find a barycentre of %zu histograms on %zu bins; their product must be from 1 to %d",
            count, bins, MOST_EDGES);
    }
    Barycentre job = {.members = array_new_zeroed(count, sizeof(Member)),
                      .count = count,
                      .unknowns = array_new_zeroed(bins + count, sizeof(int64_t))};
    GyreStatus status = cut_graph_init(&job.graph, bins, count) && job.members != NULL && job.unknowns != NULL
                            ? solver_take_power(cost, "a barycentre", &job.cost, error)
                            : FAIL_MEMORY(error);
    status = status == GYRE_OK ? weigh_members(&job, weights, error) : status;
    status = status == GYRE_OK ? stack_members(&job, histograms, error) : status;
    if (status == GYRE_OK) {
        status =
            stack_build(&job.bins, &(GyreHistogram){bins, positions, NULL}, "positions", cost->period, error);
    }
    if (status == GYRE_OK) {
        find_seams(&job);
        write_masses(&job, order_seams(&job), masses);
        status = price_barycentre(&job, &(GyreHistogram){bins, positions, masses}, mean_cost, error);
    }

    for (size_t i = 0; job.members != NULL && i < count; i++) {
        stack_free(&job.members[i].stack);
        free(job.members[i].levels);
    }
    free(job.members);
    free(job.unknowns);
    stack_free(&job.bins);
    cut_graph_free(&job.graph);
    return status;
}
