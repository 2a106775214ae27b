/* Histogram files. docs/transport.md says what they may look like. */
#ifndef GYRE_CLI_TABLES_TABLE_H
#define GYRE_CLI_TABLES_TABLE_H

#include "cli/tables/dialect.h"

#include <gyre/transport.h>

enum { MOST_TABLE_MEBIBYTES = 256, MOST_TABLE_NUMBERS = 20000000, MOST_TABLE_ROWS = 100000 };

typedef struct {
    size_t count;
    GyreHistogram *histograms;
    char **names; /* of a table's rows, if it has labels */

    double *numbers;
    size_t number_count, number_capacity, name_count, name_capacity;
} Table;

/* With `has_labels`, one histogram a row; without, one in the whole text. Free the table also after a
 * failure. */
GyreStatus table_parse(const char *text, const TableHints *hints, Table *table, GyreError *error);

/* From the file that the hints name; "-" is standard input. */
GyreStatus table_read(const TableHints *hints, Table *table, GyreError *error);
void table_free(Table *table);

#endif
