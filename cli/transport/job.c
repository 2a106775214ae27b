#include "cli/transport/job.h"

#include <math.h>

/* Without --period, labelled positions give it. 0 if none do. */
static GyreStatus imply_period(const Table tables[2], double *period, GyreError *error) {
    const UnitFacts *first = &UNITS[tables[0].unit];
    const UnitFacts *second = &UNITS[tables[1].unit];
    if (first->period > 0 && second->period > 0 && first->period != second->period) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "'%s' has %s and '%s' has %s; to put both on one circle, give its length with --period",
                    tables[0].name, first->name, tables[1].name, second->name);
    }
    *period = fmax(first->period, second->period);
    return GYRE_OK;
}

static void report_reading(const TransportJob *job, const Table *table) {
    char description[512];
    table_describe(table, job->cost.period, description, sizeof description);
    note(job->call, "'%s': %s", table->name, description);
    for (const Remark *remark = table->remarks; remark < table->remarks + table->remark_count; remark++) {
        (remark->is_warning ? warn : note)(job->call, "'%s': %s", table->name, remark->text);
    }
}

GyreStatus job_read_tables(TransportJob *job, TableHints hints, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < job->call->operand_count; i++) {
        hints.name = job->call->operands[i];
        status = table_read(&hints, &job->tables[i], error);
    }
    double period = hints.period;
    status = status == GYRE_OK && period == 0 ? imply_period(job->tables, &period, error) : status;
    job->cost.period = period > 0 ? period : 1;
    for (size_t i = 0; status == GYRE_OK && i < job->call->operand_count; i++) {
        status = table_place(&job->tables[i], job->cost.period, period > 0, error);
        if (status == GYRE_OK) {
            job->grids[i] = table_grid(&job->tables[i], job->cost.period);
            report_reading(job, &job->tables[i]);
        }
    }
    return status;
}

Member job_member(const TransportJob *job, size_t place) {
    size_t file = place >= job->tables[0].count;
    const Table *table = &job->tables[file];
    place -= file * job->tables[0].count;
    return (Member){table, &table->histograms[place], job->grids[file],
                    table->names != NULL ? table->names[place] : table->name};
}

Solved job_pose_pair(const TransportJob *job) {
    Member from = job_member(job, 0);
    Member to = job_member(job, 1);
    return (Solved){
        .names = {from.name, to.name}, .histograms = {from.histogram, to.histogram}, .cost = job->cost};
}

GyreStatus member_arcs(const TransportJob *job, Member member, GyreArcs *arcs, GyreError *error) {
    const Table *table = member.table;
    *arcs = (GyreArcs){.centres = *member.histogram};
    if (table->widths != NULL) {
        arcs->widths = table->widths + (member.histogram->positions - table->positions);
    } else if (!table->are_samples && member.grid.bins == 0) {
        return FAIL(error, GYRE_ERROR_FORMAT,
                    "'%s': its positions are not evenly spaced, so its bins have no known width; write them "
                    "as ranges, such as 0-30",
                    table->name);
    } else if (!table->are_samples) {
        arcs->width = job->cost.period / (double)member.grid.bins;
    }
    return GYRE_OK;
}

GyreStatus job_solve_arcs(const TransportJob *job, size_t from, size_t to, GyreTransport *result,
                          GyreError *error) {
    GyreArcs arcs[2];
    GyreStatus status = member_arcs(job, job_member(job, from), &arcs[0], error);
    status = status == GYRE_OK ? member_arcs(job, job_member(job, to), &arcs[1], error) : status;
    return status == GYRE_OK ? gyre_transport_solve_arcs(&arcs[0], &arcs[1], &job->cost, result, error)
                             : status;
}

GyreStatus member_check_counts(Member member, bool is_weighted, GyreError *error) {
    const GyreHistogram *histogram = member.histogram;
    if (member.table->is_weighted || histogram->masses == NULL) {
        return GYRE_OK;
    }
    if (is_weighted) {
        return FAIL(error, GYRE_ERROR_FORMAT,
                    "'%s' has counts, and the other file has weights; a test needs the same kind in both",
                    member.table->name);
    }
    bool are_counts = !member.table->has_shares;
    for (size_t i = 0; i < histogram->count; i++) {
        are_counts &= histogram->masses[i] == floor(histogram->masses[i]);
    }
    return are_counts ? GYRE_OK
                      : FAIL(error, GYRE_ERROR_FORMAT,
                             "'%s' has shares or fractions, but a test needs to know how many observations "
                             "there are; give whole counts, or the observations with --samples",
                             member.table->name);
}

void record_test(Records *records, const GyreTest *test) {
    if (test->draws > 0) {
        record_exact(records, "p_value", test->p_value);
        record_integer(records, "draws", (int64_t)test->draws);
    }
}
