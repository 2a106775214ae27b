/* Slow ways to the least cost that share no code with the solver. All work on atoms of equal mass. */
#ifndef GYRE_TESTS_TRANSPORT_ORACLES_H
#define GYRE_TESTS_TRANSPORT_ORACLES_H

#include <stddef.h>
#include <stdint.h>

enum { ASSIGNMENT_MOST_ATOMS = 12 };

/* Writes each bin's number `scale` times for each unit of its mass. Returns how many it wrote. */
size_t oracle_unit_atoms(const uint32_t *masses, size_t bins, size_t scale, double *positions);

/* The shorter arc between two points, to a power. */
double oracle_arc_cost(double from, double to, double period, double power);

/* The cheapest of all cyclic shifts between two sorted lists. */
double oracle_cyclic_shifts(const double *from, const double *to, size_t count, double period, double power);

/* The cheapest of all assignments, for a count x count matrix of prices. It assumes nothing about circles. */
double oracle_assignment(const double *prices, size_t count);

#endif
