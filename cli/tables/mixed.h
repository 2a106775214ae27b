/* Finds the separator and the header of a table that has columns of text among its numbers. No row of it need
 * look like data, so this goes by how many cells most lines have. */
#ifndef GYRE_CLI_TABLES_MIXED_H
#define GYRE_CLI_TABLES_MIXED_H

#include "cli/tables/dialect.h"

typedef enum {
    EVIDENCE_NONE,  /* it has one column, or no data */
    EVIDENCE_WEAK,  /* to be used if it is no table of numbers */
    EVIDENCE_STRONG /* the user has chosen columns, or the header names one of positions among several */
} Evidence;

Evidence mixed_detect(const char *text, const TableHints *hints, Dialect *dialect);

#endif
