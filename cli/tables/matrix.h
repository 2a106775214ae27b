#ifndef GYRE_CLI_TABLES_MATRIX_H
#define GYRE_CLI_TABLES_MATRIX_H

#include "cli/command.h"
#include "cli/tables/table.h"

/* Prints the distance from each row of one table to each of the other, a few rows at a time. */
GyreStatus matrix_print(Invocation *call, const Table *from, const Table *to, const GyreCost *cost,
                        GyreError *error);

#endif
