/* Transport between measures with a density, by the paper's bisection on the shift. */
#ifndef GYRE_TRANSPORT_DENSITY_H
#define GYRE_TRANSPORT_DENSITY_H

#include "engine/transport/quantiles.h"

GyreTransport density_solve(const Quantiles *from, const Quantiles *to, const Cost *cost, double tolerance);

/* Whether the least cost is `threshold` or more. A few steps of the search mostly tell. */
bool density_cost_reaches(const Quantiles *from, const Quantiles *to, const Cost *cost, double threshold);

#endif
