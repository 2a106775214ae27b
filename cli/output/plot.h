/* A transport problem as an SVG: both histograms on a ring with the moves between them, and the cost curve.
 */
#ifndef GYRE_CLI_OUTPUT_PLOT_H
#define GYRE_CLI_OUTPUT_PLOT_H

#include <gyre/transport.h>

#include <stdio.h>

typedef struct {
    const char *names[2];
    const GyreHistogram *histograms[2];
    GyreCost cost;
    GyreTransport result;
    GyreMove *moves;
    size_t move_count;
} Solved;

/* As the file gave it, not wrapped. */
static inline double atom_position(const Solved *solved, int side, size_t atom) {
    const GyreHistogram *histogram = solved->histograms[side];
    return histogram->positions != NULL ? histogram->positions[atom]
                                        : (double)atom * solved->cost.period / (double)histogram->count;
}

GyreStatus plot_write(FILE *out, const Solved *solved, GyreError *error);

#endif
