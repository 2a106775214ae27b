/* What the readers of the two layouts share. In one a line is an atom, and in the other a whole histogram. */
#ifndef GYRE_CLI_TABLES_READER_H
#define GYRE_CLI_TABLES_READER_H

#include "cli/tables/headings.h"
#include "cli/tables/table.h"

#include <stdint.h>

#define NO_COLUMN SIZE_MAX

typedef struct {
    const TableHints *hints;
    Dialect dialect;
    Notation notation;
    Table *table;

    Span first_row;
    size_t width;        /* in cells */
    size_t first_column; /* 1 if the first has row numbers, or nothing at all */
    bool has_header, has_one_row;
    Span notes; /* the heading of a last column of remarks, which the width leaves out; or empty */

    Lines lines; /* at the row that is being read */
    LineTally missing, totals, calms, blanks;
    size_t number_count;
    unsigned units; /* a bit for each that has been seen */
    size_t position_capacity, width_capacity, mass_capacity, name_capacity;
} Reader;

/* Empty without a header. */
static inline Span reader_heading(const Reader *reader, size_t column) {
    return cell_at(reader->dialect.header, reader->dialect.separator,
                   reader->has_header ? column : NO_COLUMN);
}

static inline Span reader_first_cell(const Reader *reader, size_t column) {
    return cell_at(reader->first_row, reader->dialect.separator, column);
}

/* Sets the fields that describe the table's shape, from the dialect. */
void reader_measure(Reader *reader);

/* Goes on to the next row, less its remarks. */
bool reader_next_row(Reader *reader);

/* A line's cells after the first few. */
Cells reader_cells(const Reader *reader, Span line, size_t skipped);

/* These append to the table. A failure names the reader's line. */
GyreStatus reader_add_position(Reader *reader, Span cell, GyreError *error);
GyreStatus reader_add_mass(Reader *reader, Span cell, GyreError *error);
GyreStatus reader_add_name(Reader *reader, Span name, GyreError *error);

/* For a row with `count` numbers in place of `wanted`. */
GyreStatus reader_fail_width(const Reader *reader, size_t count, size_t wanted, GyreError *error);

/* Which cells of a line make its atoms. */
typedef struct {
    size_t position, mass, group; /* or NO_COLUMN */
    bool is_wide;  /* every other column has the masses of a histogram; or, of samples, every cell is one */
    bool is_plain; /* it has no columns but these, and no cell may be empty */
} Columns;

/* Sets `is_by_lines` if a line is an atom, and then the columns. */
GyreStatus choose_columns(Reader *reader, Columns *columns, bool *is_by_lines, GyreError *error);

GyreStatus read_atom_lines(Reader *reader, const Columns *columns, GyreError *error);
GyreStatus read_histogram_rows(Reader *reader, GyreError *error);

#endif
