/* `gyre transport --barycentre`. What it prints can be read back as a histogram. */
#include "base/memory.h"
#include "cli/transport/job.h"

#include <stdlib.h>

enum { DEFAULT_BINS = 360, MOST_BINS = 1 << 20 };

/* The files' own bins, if they agree and have no gaps. */
static Grid default_grid(const TransportJob *job) {
    Grid grid = job->grids[0];
    for (size_t i = 0; i < job_member_count(job); i++) {
        Member member = job_member(job, i);
        if (member.table->are_samples || member.grid.bins != grid.bins || member.grid.origin != grid.origin ||
            member.histogram->count != grid.bins) {
            return (Grid){DEFAULT_BINS, 0};
        }
    }
    return grid;
}

static void write_bins(Records *records, const double *positions, const double *masses, size_t bins) {
    records_header(records, "position,mass");
    if (records->format == FORMAT_TEXT) {
        printf("%14s %16s\n", "position", "mass");
    }
    for (size_t i = 0; i < bins; i++) {
        if (records->format == FORMAT_TEXT) {
            printf("%14.10g %16.10g\n", positions[i], masses[i]);
        } else {
            record_begin(records);
            record_exact(records, "position", positions[i]);
            record_exact(records, "mass", masses[i]);
            record_end(records);
        }
    }
}

GyreStatus transport_print_barycentre(const TransportJob *job, GyreError *error) {
    Grid grid = has_flag(job->call, FLAG_BINS) ? (Grid){0} : default_grid(job);
    GyreStatus status = flag_whole(job->call, FLAG_BINS, 1, MOST_BINS, &grid.bins, error);
    if (status != GYRE_OK) {
        return status;
    }
    size_t count = job_member_count(job);
    GyreHistogram *histograms = array_new(count, sizeof *histograms);
    double *positions = array_new(grid.bins, sizeof *positions);
    double *masses = array_new(grid.bins, sizeof *masses);
    status = histograms != NULL && positions != NULL && masses != NULL ? GYRE_OK : FAIL_MEMORY(error);

    double mean_cost = 0;
    if (status == GYRE_OK) {
        for (size_t i = 0; i < count; i++) {
            histograms[i] = *job_member(job, i).histogram;
        }
        for (size_t i = 0; i < grid.bins; i++) {
            positions[i] = grid.origin + (double)i * job->cost.period / (double)grid.bins;
        }
        status = gyre_transport_barycentre(histograms, NULL, count, &job->cost, positions, grid.bins, masses,
                                           &mean_cost, error);
    }
    if (status == GYRE_OK) {
        write_bins(&job->call->records, positions, masses, grid.bins);
        note(job->call, "the barycentre of %zu on %zu bins has a mean cost of %.12g", count, grid.bins,
             mean_cost);
    }
    free(histograms);
    free(positions);
    free(masses);
    return status;
}
