/* Random counts, in a time that grows only with their standard deviation. */
#ifndef GYRE_TRANSPORT_COUNTS_H
#define GYRE_TRANSPORT_COUNTS_H

#include "base/random.h"

double draw_binomial(Random *random, double trials, double chance);

/* How many of `marked` things are among `taken` that are taken from `total`. */
double draw_hypergeometric(Random *random, double total, double marked, double taken);

#endif
