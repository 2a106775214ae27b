/* Puts a table's positions on a circle of a given length, and tells what they make there. */
#ifndef GYRE_CLI_TABLES_PLACING_H
#define GYRE_CLI_TABLES_PLACING_H

#include "cli/tables/table.h"

/* Converts the positions' unit, and turns ranges into centres and widths. Remarks on positions that do not
 * suit the period. */
GyreStatus table_place(Table *table, double period, bool is_period_known, GyreError *error);

/* Equally spaced bins around the whole circle. */
typedef struct {
    size_t bins; /* 0 if there are no such bins */
    double origin;
} Grid;

/* The coarsest on which all positions of a placed table lie. For samples it shows how they were rounded. */
Grid table_grid(const Table *table, double period);

/* Such as "36 bins of 10 degrees" or "412 samples". */
void table_describe(const Table *table, double period, char *text, size_t size);

#endif
