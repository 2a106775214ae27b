/* A cell read as a place on a circle: a number, an angle with its unit, a compass point, a time or a date. */
#ifndef GYRE_CLI_TABLES_POSITION_H
#define GYRE_CLI_TABLES_POSITION_H

#include "cli/tables/cells.h"

typedef enum {
    UNIT_NONE, /* no position at all */
    UNIT_PLAIN,
    UNIT_DEGREES,
    UNIT_RADIANS,
    UNIT_COMPASS,
    UNIT_CLOCK,
    UNIT_WEEKDAY,
    UNIT_MONTH,
    UNIT_TIME_OF_WEEK,
    UNIT_DATE,
    UNIT_COUNT
} Unit;

typedef struct {
    const char *name;   /* in the plural */
    const char *step;   /* what a difference of 1 is */
    double period;      /* in such steps; 0 if it implies none */
    size_t fewest_bins; /* that its labels can stand for; 0 if it has no labels */
} UnitFacts;

extern const UnitFacts UNITS[UNIT_COUNT];

typedef struct {
    Unit unit;
    double start, end; /* `end` is NaN unless it is a range */
} Position;

typedef struct {
    char decimal;
    bool is_month_first; /* in 01/02/2024 */
    double period;       /* 0 if not known; 7 takes a date's place in the week, and 365 that in the year */
} Notation;

Position position_parse(Span cell, const Notation *notation);

/* In whichever notation it is a position. */
Unit cell_unit(Span cell);

/* A number, a multiple of pi, or a word such as "degrees" or "week". NaN if it is none. */
double period_parse(const char *text);

#endif
