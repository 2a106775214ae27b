/* The lines of a text that are neither blank nor comments. */
#ifndef GYRE_CLI_TABLES_LINES_H
#define GYRE_CLI_TABLES_LINES_H

#include "cli/tables/cells.h"

typedef struct {
    size_t count, first_line;
} LineTally;

static inline void line_tally_add(LineTally *tally, size_t line) {
    tally->first_line = tally->count++ == 0 ? line : tally->first_line;
}

typedef struct {
    const char *rest;
    size_t number; /* of `line`, from 1 */
    Span line;     /* less any comment at its end */

    /* Lines passed over so far that may have been meant as data. */
    LineTally empty_cells; /* "", which is how a single column's missing value is written */
    LineTally commented_rows, blanks;
} Lines;

bool lines_next(Lines *lines);

#endif
