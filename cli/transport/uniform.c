/* `gyre transport --uniform`: each histogram against the uniform distribution. */
#include "base/memory.h"
#include "cli/output/escape.h"
#include "cli/transport/job.h"

#include <math.h>
#include <stdlib.h>

/* Rounded or grouped data is never uniform as points. So it is tested as counts in all the bins of its grid.
 */
static GyreStatus test_on_grid(const TransportJob *job, Member member, GyreTest *test, GyreError *error) {
    const GyreHistogram *histogram = member.histogram;
    size_t bins = member.grid.bins;
    double step = job->cost.period / (double)bins;
    double *counts = array_new_zeroed(bins, sizeof *counts);
    if (counts == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < histogram->count; i++) {
        double steps =
            histogram->positions != NULL
                ? round(fmod(histogram->positions[i] - member.grid.origin, job->cost.period) / step)
                : (double)i;
        counts[(size_t)(steps + (double)bins) % bins] += histogram->masses != NULL ? histogram->masses[i] : 1;
    }
    GyreStatus status = gyre_transport_test_uniform(&(GyreArcs){{bins, NULL, counts}, NULL, step}, &job->cost,
                                                    &job->test_options, test, error);
    free(counts);
    return status;
}

static bool is_tested_on_grid(const Table *table, Grid grid) {
    return table->widths == NULL && !table->is_weighted && grid.bins > 0;
}

static GyreStatus measure(const TransportJob *job, Member member, GyreTest *test, GyreError *error) {
    GyreArcs arcs = {.centres = *member.histogram};
    bool is_test = has_flag(job->call, FLAG_TEST);
    GyreStatus status =
        is_test || has_flag(job->call, FLAG_ARCS) ? member_arcs(job, member, &arcs, error) : GYRE_OK;
    if (status == GYRE_OK && !is_test) {
        GyreTransport result = {0};
        status = gyre_transport_solve_arcs(&arcs, &(GyreArcs){{1, NULL, NULL}, NULL, job->cost.period},
                                           &job->cost, &result, error);
        *test = (GyreTest){.cost = result.cost};
        return status;
    }

    GyreTestOptions options = job->test_options;
    options.is_weighted = member.table->is_weighted;
    status = status == GYRE_OK ? member_check_counts(member, false, error) : status;
    if (status != GYRE_OK) {
        return status;
    }
    return is_tested_on_grid(member.table, member.grid)
               ? test_on_grid(job, member, test, error)
               : gyre_transport_test_uniform(&arcs, &job->cost, &options, test, error);
}

static void write_result(const TransportJob *job, const char *name, const GyreTest *test) {
    Records *records = &job->call->records;
    double distance = pow(test->cost, 1 / job->cost.power);
    if (records->format == FORMAT_TEXT) {
        printf("%12.6g %12.6g  ", distance, test->cost);
        if (test->draws > 0) {
            printf("%9.6g  ", test->p_value);
        }
        write_for_terminal(stdout, name);
        putchar('\n');
        return;
    }
    record_begin(records);
    record_text(records, "name", name);
    record_exact(records, "cost", test->cost);
    record_exact(records, "distance", distance);
    record_test(records, test);
    record_end(records);
}

static void write_header(const TransportJob *job) {
    bool is_test = has_flag(job->call, FLAG_TEST);
    for (size_t i = 0; is_test && i < job->call->operand_count; i++) {
        if (is_tested_on_grid(&job->tables[i], job->grids[i])) {
            note(job->call, "'%s': tested as counts in %zu bins of %g", job->tables[i].name,
                 job->grids[i].bins, job->cost.period / (double)job->grids[i].bins);
        }
    }
    records_header(&job->call->records, is_test ? "name,cost,distance,p_value,draws" : "name,cost,distance");
    if (job->call->records.format == FORMAT_TEXT) {
        printf("%12s %12s  %sname\n", "distance", "cost", is_test ? "  p-value  " : "");
    }
}

GyreStatus transport_print_uniformity(const TransportJob *job, GyreError *error) {
    for (size_t i = 0; i < job_member_count(job) && may_go_on(); i++) {
        Member member = job_member(job, i);
        GyreTest test;
        GyreStatus status = measure(job, member, &test, error);
        if (status != GYRE_OK) {
            return status;
        }
        if (i == 0) {
            write_header(job);
        }
        /* Rows without names go by their numbers, as in a matrix. */
        char number[24];
        snprintf(number, sizeof number, "%td", member.histogram - member.table->histograms + 1);
        write_result(job, member.table->names == NULL && member.table->count > 1 ? number : member.name,
                     &test);
    }
    return GYRE_OK;
}
