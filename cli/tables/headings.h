/* What the name of a column or a row says that it holds. */
#ifndef GYRE_CLI_TABLES_HEADINGS_H
#define GYRE_CLI_TABLES_HEADINGS_H

#include "cli/tables/position.h"

typedef enum {
    HEADING_OTHER,
    HEADING_ANGLE,
    HEADING_TIME,
    HEADING_COUNT,
    HEADING_MASS, /* that need not be a count */
    HEADING_SHARE,
    HEADING_NAME,
    HEADING_TOTAL,
    HEADING_CALM /* observations that have no direction */
} Heading;

Heading heading_of(Span cell);

/* As heading_of, for totals and calms only. It is quick enough for every line. */
Heading margin_of(Span cell);

/* Degrees, radians or UNIT_NONE. */
Unit heading_unit(Span cell);

static inline bool heads_positions(Heading heading) {
    return heading == HEADING_ANGLE || heading == HEADING_TIME;
}

static inline bool heads_masses(Heading heading) {
    return heading == HEADING_COUNT || heading == HEADING_MASS || heading == HEADING_SHARE;
}

/* In any case. */
bool cell_is_named(Span cell, const char *name);

#endif
