/* The paper's bisection as it is written there, for quadratic cost: the baseline that the solver is timed
 * against. */
#ifndef GYRE_BENCH_TRANSPORT_TEXTBOOK_H
#define GYRE_BENCH_TRANSPORT_TEXTBOOK_H

#include <gyre/transport.h>

/* Sorted positions in [0, period). It halves [-1, 1] until that is narrower than `width`, or a corner of
 * least cost is hit. `room` holds the sum of the counts, plus 2. */
double textbook_cost(const GyreHistogram *from, const GyreHistogram *to, double period, double width,
                     double *room);

#endif
