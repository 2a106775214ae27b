#include "base/memory.h"
#include "cli/transport/job.h"

#include <omp.h>
#include <string.h>

enum { MOST_DRAWS = 100000000 };

#define MOVES (WITH(FLAG_PLAN) | WITH(FLAG_PLOT))
#define COLUMN_CHOICES (WITH(FLAG_SAMPLES) | WITH(FLAG_COLUMN) | WITH(FLAG_WEIGHTS) | WITH(FLAG_GROUP))

/* Each flag, with those that it cannot go with and those that it needs. */
static const struct {
    FlagId flag;
    FlagSet excludes, needs;
} RULES[] = {
    {FLAG_BARYCENTRE,
     MOVES | WITH(FLAG_ARCS) | WITH(FLAG_ALIGN) | WITH(FLAG_GRADIENT) | WITH(FLAG_TEST) | WITH(FLAG_UNIFORM),
     0},
    {FLAG_GRADIENT,
     MOVES | WITH(FLAG_ARCS) | WITH(FLAG_ALIGN) | WITH(FLAG_TEST) | WITH(FLAG_UNIFORM) | WITH(FLAG_MATRIX),
     0},
    {FLAG_ALIGN, WITH(FLAG_ARCS) | WITH(FLAG_TEST) | WITH(FLAG_UNIFORM) | WITH(FLAG_MATRIX), 0},
    {FLAG_UNIFORM, MOVES, 0},
    {FLAG_ARCS, MOVES, 0},
    {FLAG_HEADER, COLUMN_CHOICES, 0},
    {FLAG_NAMES, COLUMN_CHOICES, WITH(FLAG_MATRIX)},
    {FLAG_DRAWS, 0, WITH(FLAG_TEST)},
    {FLAG_SEED, 0, WITH(FLAG_TEST)},
    {FLAG_BINS, 0, WITH(FLAG_BARYCENTRE)},
};

static GyreStatus check_combination(const Invocation *call, GyreError *error) {
    for (size_t i = 0; i < COUNT_OF(RULES); i++) {
        const char *name = FLAGS[RULES[i].flag].name;
        for (int other = 0; has_flag(call, RULES[i].flag) && other < FLAG_COUNT; other++) {
            if (has_flag(call, other) && (RULES[i].excludes & WITH(other)) != 0) {
                return FAIL(error, GYRE_ERROR_ARGUMENT, "--%s does not go with --%s; leave one out", name,
                            FLAGS[other].name);
            }
            if (!has_flag(call, other) && (RULES[i].needs & WITH(other)) != 0) {
                return FAIL(error, GYRE_ERROR_ARGUMENT, "--%s is for --%s; add that", name,
                            FLAGS[other].name);
            }
        }
    }
    if (has_flag(call, FLAG_MATRIX) && (has_flag(call, FLAG_PLAN) || has_flag(call, FLAG_PLOT))) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "--plan and --plot are for one pair of histograms; leave out --matrix");
    }
    if (has_flag(call, FLAG_TEST) && !has_flag(call, FLAG_UNIFORM) &&
        (has_flag(call, FLAG_MATRIX) || has_flag(call, FLAG_ARCS))) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "the permutation test is for one pair of samples or counts; leave out --%s",
                    has_flag(call, FLAG_MATRIX) ? "matrix" : "arcs");
    }
    if (call->operand_count == 2 && strcmp(call->operands[0], "-") == 0 &&
        strcmp(call->operands[1], "-") == 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "standard input can be read only once; put one histogram in a file");
    }
    return GYRE_OK;
}

static GyreStatus check_either(const Invocation *call, FlagId flag, const char *one, const char *other,
                               GyreError *error) {
    const char *value = call->values[flag];
    if (value != NULL && strcmp(value, one) != 0 && strcmp(value, other) != 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "--%s cannot be '%s'; use %s or %s", FLAGS[flag].name, value,
                    one, other);
    }
    return GYRE_OK;
}

static GyreStatus read_hints(const Invocation *call, TableHints *hints, GyreError *error) {
    const char *decimal = call->values[FLAG_DECIMAL];
    const char *period = call->values[FLAG_PERIOD];
    *hints = (TableHints){.decimal = decimal == NULL   ? 0
                                     : *decimal == 'p' ? '.'
                                                       : ',',
                          .has_labels = has_flag(call, FLAG_MATRIX),
                          .period = period != NULL ? period_parse(period) : 0,
                          .are_samples = has_flag(call, FLAG_SAMPLES),
                          .column = call->values[FLAG_COLUMN],
                          .weights = call->values[FLAG_WEIGHTS],
                          .group = call->values[FLAG_GROUP],
                          .header = call->values[FLAG_HEADER],
                          .names = call->values[FLAG_NAMES],
                          .dates = call->values[FLAG_DATES]};
    if (period != NULL && !(hints->period >= 1e-100 && hints->period <= 1e100)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "--period cannot be '%.200s'; give a number from 1e-100 to 1e+100, a multiple of pi such "
                    "as 2pi, or degrees, radians, axial, day, week or year",
                    period);
    }
    GyreStatus status = check_either(call, FLAG_DECIMAL, "point", "comma", error);
    status = status == GYRE_OK ? check_either(call, FLAG_HEADER, "yes", "no", error) : status;
    status = status == GYRE_OK ? check_either(call, FLAG_NAMES, "yes", "no", error) : status;
    return status == GYRE_OK ? check_either(call, FLAG_DATES, "dmy", "mdy", error) : status;
}

static GyreStatus read_numbers(TransportJob *job, GyreError *error) {
    const Invocation *call = job->call;
    size_t threads = (size_t)omp_get_max_threads();
    size_t seed = 0;
    GyreStatus status = flag_whole(call, FLAG_THREADS, 1, SIZE_MAX, &threads, error);
    omp_set_num_threads((int)threads);
    status = status == GYRE_OK ? flag_real(call, FLAG_POWER, 1, 1000, &job->cost.power, error) : status;
    status = status == GYRE_OK ? flag_whole(call, FLAG_DRAWS, 1, MOST_DRAWS, &job->test_options.draws, error)
                               : status;
    status = status == GYRE_OK ? flag_whole(call, FLAG_SEED, 0, UINT32_MAX, &seed, error) : status;
    job->test_options.seed = seed;
    return status;
}

static GyreStatus print_results(const TransportJob *job, GyreError *error) {
    const Invocation *call = job->call;
    /* These are long calls that cannot be asked to stop. No file is being written. */
    if (has_flag(call, FLAG_BARYCENTRE) || has_flag(call, FLAG_TEST) || has_flag(call, FLAG_ALIGN)) {
        release_signals();
    }
    if (has_flag(call, FLAG_BARYCENTRE)) {
        return transport_print_barycentre(job, error);
    }
    if (has_flag(call, FLAG_UNIFORM)) {
        return transport_print_uniformity(job, error);
    }
    if (has_flag(call, FLAG_MATRIX)) {
        return transport_print_matrix(job, error);
    }
    size_t count = job_member_count(job);
    if (count == 1) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "too few arguments; write `gyre transport A B` or `gyre transport --matrix TABLE`, or "
                    "add --group or --uniform");
    }
    if (count > 2) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "there are %zu histograms ('%.40s', '%.40s', '%.40s'%s), and this compares two; keep two "
                    "of them, "
                    "or add --matrix for all distances",
                    count, job_member(job, 0).name, job_member(job, 1).name, job_member(job, 2).name,
                    count > 3 ? ", ..." : "");
    }
    if (call->operand_count == 1) {
        note(job->call, "from '%s' to '%s'", job_member(job, 0).name, job_member(job, 1).name);
    }
    return has_flag(call, FLAG_GRADIENT) ? transport_print_gradient(job, error)
                                         : transport_print_pair(job, error);
}

static GyreStatus run(Invocation *call, GyreError *error) {
    TransportJob job = {
        .call = call, .cost = gyre_cost_default(), .test_options.size = sizeof(GyreTestOptions)};
    TableHints hints;
    GyreStatus status = check_combination(call, error);
    status = status == GYRE_OK ? read_hints(call, &hints, error) : status;
    status = status == GYRE_OK ? read_numbers(&job, error) : status;
    status = status == GYRE_OK ? job_read_tables(&job, hints, error) : status;
    status = status == GYRE_OK ? print_results(&job, error) : status;
    table_free(&job.tables[0]);
    table_free(&job.tables[1]);
    return status;
}

const Command command_transport = {
    .name = "transport",
    .operands = "A B",
    .least_operands = 1,
    .most_operands = 2,
    .flags = WITH(FLAG_POWER) | WITH(FLAG_PERIOD) | MOVES | WITH(FLAG_MATRIX) | WITH(FLAG_DECIMAL) |
             COLUMN_CHOICES | WITH(FLAG_HEADER) | WITH(FLAG_NAMES) | WITH(FLAG_DATES) | WITH(FLAG_ARCS) |
             WITH(FLAG_ALIGN) | WITH(FLAG_GRADIENT) | WITH(FLAG_TEST) | WITH(FLAG_UNIFORM) |
             WITH(FLAG_DRAWS) | WITH(FLAG_SEED) | WITH(FLAG_BARYCENTRE) | WITH(FLAG_BINS),
    .summary = "optimal transport between two histograms on a circle",
    .details =
        "Finds the cheapest way to move the mass of one histogram onto another's, around a circle:\n"
        "of hues, wind directions, phases or times of day. A file has one column (masses on equally\n"
        "spaced bins), two (position, mass), or with --samples an observation on each line; - is\n"
        "standard input. Positions may be angles, compass points, times, dates or ranges. One file is\n"
        "enough if it has two groups. The cost is for unit total mass; the distance is its P-th root.\n",
    .examples = "  gyre transport --period 360 --plot wind.svg january.csv july.csv\n"
                "  gyre transport --period 24 --power 1 --plan weekday.csv sunday.csv\n"
                "  gyre transport --period 360 --matrix --format csv stations.csv\n"
                "  gyre transport --period 360 --samples --column heading --group sky --test birds.csv\n",
    .run = run,
};
