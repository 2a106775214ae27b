/* Files of histograms and samples. docs/transport.md says what they may look like. */
#ifndef GYRE_CLI_TABLES_TABLE_H
#define GYRE_CLI_TABLES_TABLE_H

#include "cli/tables/dialect.h"
#include "cli/tables/position.h"

#include <gyre/transport.h>

enum {
    MOST_TABLE_MEBIBYTES = 256,
    MOST_TABLE_NUMBERS = 20000000,
    MOST_TABLE_ROWS = 100000,
    MOST_REMARKS = 12
};

/* Something that the user should know about how a file was read. */
typedef struct {
    bool is_warning;
    char text[320];
} Remark;

typedef struct {
    const char *name; /* of the file, for messages */
    size_t count;
    GyreHistogram *histograms;
    char **names; /* of the histograms, or NULL */

    bool are_samples;
    bool is_weighted; /* the samples' masses are weights, and not counts */
    bool has_shares;  /* the masses are percentages or the like */
    Unit unit;        /* of the positions; UNIT_NONE if the bins are equally spaced */
    Unit headed_unit; /* that their heading names, as in "angle (deg)"; or UNIT_NONE */
    char source[200]; /* which columns were used, or empty */
    Remark remarks[MOST_REMARKS];
    size_t remark_count;

    /* What the histograms point into. Until the table is placed, a range is its start in `positions` and its
     * end in `widths`, which is NULL without ranges. */
    double *positions, *widths, *masses;
    size_t position_count, mass_count, name_count;
} Table;

/* The positions are in the file's own unit until table_place. Free the table also after a failure. */
GyreStatus table_parse(const char *text, const TableHints *hints, Table *table, GyreError *error);

/* From the file that the hints name; "-" is standard input. */
GyreStatus table_read(const TableHints *hints, Table *table, GyreError *error);
void table_free(Table *table);

__attribute__((format(printf, 3, 4))) void table_remark(Table *table, bool is_warning, const char *format,
                                                        ...);

#endif
