/* What the ways of running `gyre transport` share: the histograms of one or two files, on one circle. */
#ifndef GYRE_CLI_TRANSPORT_JOB_H
#define GYRE_CLI_TRANSPORT_JOB_H

#include "cli/command.h"
#include "cli/output/plot.h"
#include "cli/tables/placing.h"

typedef struct {
    Invocation *call;
    GyreCost cost;
    GyreTestOptions test_options;
    Table tables[2]; /* the second is empty if there is one file */
    Grid grids[2];
} TransportJob;

/* Reads the files, settles the period, and says how they were read. */
GyreStatus job_read_tables(TransportJob *job, TableHints hints, GyreError *error);

/* One of a job's histograms. */
typedef struct {
    const Table *table;
    const GyreHistogram *histogram;
    Grid grid;
    const char *name; /* its own, or else its file's */
} Member;

static inline size_t job_member_count(const TransportJob *job) {
    return job->tables[0].count + job->tables[1].count;
}

Member job_member(const TransportJob *job, size_t place);

/* The first two members, not yet solved. */
Solved job_pose_pair(const TransportJob *job);

/* Its bins with their widths. Samples stay atoms. */
GyreStatus member_arcs(const TransportJob *job, Member member, GyreArcs *arcs, GyreError *error);

/* Between the members at these places. */
GyreStatus job_solve_arcs(const TransportJob *job, size_t from, size_t to, GyreTransport *result,
                          GyreError *error);

/* Fails unless a test can tell how many observations it has. */
GyreStatus member_check_counts(Member member, bool is_weighted, GyreError *error);

/* Nothing for a test of no draws. */
void record_test(Records *records, const GyreTest *test);

GyreStatus transport_print_pair(const TransportJob *job, GyreError *error);
GyreStatus transport_print_gradient(const TransportJob *job, GyreError *error);
GyreStatus transport_print_matrix(const TransportJob *job, GyreError *error);
GyreStatus transport_print_uniformity(const TransportJob *job, GyreError *error);
GyreStatus transport_print_barycentre(const TransportJob *job, GyreError *error);

#endif
