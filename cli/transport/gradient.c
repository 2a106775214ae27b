/* `gyre transport --gradient`. */
#include "base/memory.h"
#include "cli/transport/job.h"

#include <stdlib.h>

static void write_gradient(Records *records, const Solved *solved, int side, size_t atom,
                           GyreGradient gradient) {
    const double *masses = solved->histograms[side]->masses;
    const char *name = side == 0 ? "from" : "to";
    double mass = masses != NULL ? masses[atom] : 1;
    if (records->format == FORMAT_TEXT) {
        printf("%-4s %12.6g %12.6g %+14.6g %+14.6g\n", name, atom_position(solved, side, atom), mass,
               gradient.position, gradient.mass);
        return;
    }
    record_begin(records);
    record_text(records, "side", name);
    record_exact(records, "position", atom_position(solved, side, atom));
    record_exact(records, "mass", mass);
    record_exact(records, "by_position", gradient.position);
    record_exact(records, "by_mass", gradient.mass);
    record_end(records);
}

GyreStatus transport_print_gradient(const TransportJob *job, GyreError *error) {
    Records *records = &job->call->records;
    Solved solved = job_pose_pair(job);
    size_t from_count = solved.histograms[0]->count;
    size_t count = from_count + solved.histograms[1]->count;
    GyreGradient *gradients = array_new(count, sizeof *gradients);
    GyreStatus status =
        gradients != NULL ? gyre_transport_gradient(solved.histograms[0], solved.histograms[1], &job->cost,
                                                    &solved.result, gradients, gradients + from_count, error)
                          : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        records_header(records, "side,position,mass,by_position,by_mass");
    }
    if (status == GYRE_OK && records->format == FORMAT_TEXT) {
        printf("%-4s %12s %12s %14s %14s\n", "side", "position", "mass", "by position", "by mass");
    }
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        write_gradient(records, &solved, i >= from_count, i < from_count ? i : i - from_count, gradients[i]);
    }
    free(gradients);
    return status;
}
