/* The test of uniformity. Simulated samples are grouped or weighted as the real one is. */
#include "base/error.h"
#include "engine/transport/counts.h"
#include "engine/transport/density.h"
#include "engine/transport/monte_carlo.h"

/* Arcs that cover the circle once are within this many turns of uniform, if each has its width as its mass.
 */
static const double COVERING_SLACK = 1e-6;

typedef struct {
    Cost cost;
    Quantiles uniform;
    const GyreArcs *sample;
    double size;
    bool is_grouped, is_weighted;
} Uniformity;

static GyreArcs draw_counts(const Uniformity *job, Random *random, double *counts) {
    GyreArcs drawn = *job->sample;
    double left = job->size;
    double length = job->cost.period;
    for (size_t i = 0; i < drawn.centres.count; i++) {
        double width = arc_width(&drawn, i);
        counts[i] =
            draw_binomial(random, left, i + 1 < drawn.centres.count && width < length ? width / length : 1);
        left -= counts[i];
        length -= width;
    }
    drawn.centres.masses = counts;
    return drawn;
}

static size_t atoms_a_draw(const Uniformity *job) {
    return job->is_grouped || job->is_weighted ? job->sample->centres.count : (size_t)job->size;
}

static GyreArcs draw_angles(const Uniformity *job, Random *random, double *angles) {
    for (size_t i = 0; i < atoms_a_draw(job); i++) {
        angles[i] = random_unit(random) * job->cost.period;
    }
    return (GyreArcs){
        .centres = {atoms_a_draw(job), angles, job->is_weighted ? job->sample->centres.masses : NULL}};
}

static GyreStatus simulate(const void *context, Workspace *workspace, Random *random, double threshold,
                           bool *reaches, GyreError *error) {
    const Uniformity *job = context;
    GyreArcs drawn = (job->is_grouped ? draw_counts : draw_angles)(job, random, workspace->numbers);
    GyreStatus status = quantiles_build(&workspace->quantiles, &drawn, "sample", job->cost.period, error);
    *reaches = status == GYRE_OK &&
               density_cost_reaches(&workspace->quantiles, &job->uniform, &job->cost, threshold);
    return status;
}

static GyreStatus check_grouping(Uniformity *job, GyreError *error) {
    GyreArcs covering = *job->sample;
    double period = job->cost.period;
    double length = 0;
    for (size_t i = 0; i < covering.centres.count; i++) {
        length += arc_width(&covering, i);
    }
    job->is_grouped = length > 0;
    if (!job->is_grouped) {
        return GYRE_OK;
    }
    if (job->is_weighted) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "weighted observations cannot be grouped in arcs; give them as atoms, of width 0");
    }

    covering.centres.masses = covering.widths;
    GyreTransport result;
    GyreStatus status = gyre_transport_solve_arcs(&covering, &(GyreArcs){{1, NULL, NULL}, NULL, period},
                                                  &(GyreCost){.period = period, .power = 1}, &result, error);
    if (status == GYRE_OK && fmax(result.cost, fabs(length - period)) > COVERING_SLACK * period) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "the arcs leave gaps or overlap; a test of uniformity needs bins that cover the circle "
                    "once, the empty ones too");
    }
    return status;
}

GyreStatus gyre_transport_test_uniform(const GyreArcs *sample, const GyreCost *cost,
                                       const GyreTestOptions *given, GyreTest *test, GyreError *error) {
    GyreTestOptions options;
    Quantiles seen = {0};
    GyreStatus status = test_options_read(given, &options, error);
    Uniformity job = {.sample = sample, .is_weighted = options.is_weighted};
    status = status == GYRE_OK ? solver_take_power(cost, "a test of uniformity", &job.cost, error) : status;
    double period = job.cost.period;
    status = status == GYRE_OK ? quantiles_build(&seen, sample, "sample", period, error) : status;
    status = status == GYRE_OK
                 ? count_observations(&sample->centres, "sample", job.is_weighted, &job.size, error)
                 : status;
    status = status == GYRE_OK ? check_grouping(&job, error) : status;
    if (status == GYRE_OK) {
        job.uniform = (Quantiles){.ramps = &(Ramp){0, 1, 0, period}, .count = 1};
        status = monte_carlo_test(&(NullModel){&job, atoms_a_draw(&job), simulate}, &options,
                                  density_solve(&seen, &job.uniform, &job.cost, 0).cost, test, error);
    }
    quantiles_free(&seen);
    return status;
}
