/* Tables in which a row is a histogram, perhaps with a name, and perhaps under a header of positions. */
#include "base/memory.h"
#include "cli/tables/doubts.h"
#include "cli/tables/header_survey.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool rows_have_names(const Reader *reader, bool lacks_corner) {
    Span first = reader_first_cell(reader, 0);
    Span corner = reader_heading(reader, 0);
    if (reader->hints->names != NULL && !lacks_corner) {
        return reader->width > 1 && strcmp(reader->hints->names, "yes") == 0;
    }
    if (lacks_corner || reader->first_column > 0 ||
        (!cell_is_number(first) && !cell_is_missing_value(first) && reader->width > 1)) {
        return true;
    }
    if (!reader->has_header || reader->width == 1 || cell_unit(corner) != UNIT_NONE || heads_no_bin(corner)) {
        return false;
    }
    HeaderSurvey rest = survey_header(reader, reader_cells(reader, reader->dialect.header, 1));
    return rest.positions == rest.count || heading_of(corner) == HEADING_NAME ||
           (reader->hints->has_labels && cell_begins_with(corner, "name id label year station site"));
}

/* Marks the columns that are left out, and takes the others' positions if the header has them. */
static GyreStatus read_header(Reader *reader, Cells headings, bool *is_dropped, GyreError *error) {
    Table *table = reader->table;
    const TableHints *hints = reader->hints;
    HeaderSurvey survey = survey_header(reader, headings);
    /* 0, 1, 2 or 1, 2, 3 only numbers the columns, as pandas does. */
    bool is_numbering = survey.with_units == 0 && survey.is_even && survey.step == 1 &&
                        (survey.first == 0 || survey.first == 1) && (double)survey.count != hints->period;
    bool has_positions = hints->header != NULL
                             ? strcmp(hints->header, "yes") == 0
                             : survey.is_whole_set || (survey.positions == survey.count && !is_numbering);
    if (!has_positions && survey.positions < survey.count && 2 * survey.positions > survey.count) {
        table_remark(table, true,
                     "the heading '%.*s' is no position, so the columns were read as equally spaced bins in "
                     "their order; remove that column if it is no bin",
                     SHOWN(survey.stranger));
    }

    reader->lines = reader->dialect.data;
    Notation notation = reader->notation;
    GyreStatus status = GYRE_OK;
    for (Span heading; status == GYRE_OK && cells_next(&headings, &heading); is_dropped++) {
        *is_dropped = true;
        if (heads_no_bin(heading)) {
            table_remark(table, false, "left out the column '%.*s'", SHOWN(heading));
        } else if (has_positions && survey.is_whole_set && cell_unit(heading) == UNIT_NONE) {
            table_remark(table, true, "left out the column '%.*s', whose heading is no position",
                         SHOWN(heading));
        } else {
            *is_dropped = false;
        }
        if (has_positions && !*is_dropped) {
            /* Whole counts below it do not show the decimal mark. */
            reader->notation.decimal = cell_mark(heading) == MARK_COMMA ? ',' : notation.decimal;
            status = reader_add_position(reader, heading, error);
        }
    }
    if (has_positions) {
        snprintf(table->source, sizeof table->source, ", positions from the header");
    }
    return status;
}

static GyreStatus read_row(Reader *reader, bool has_names, const bool *is_dropped, GyreError *error) {
    Table *table = reader->table;
    const TableHints *hints = reader->hints;
    Span name = cell_at(reader->lines.line, reader->dialect.separator, 0);
    bool is_margin = is_dropped[reader->width - has_names - 1] && cell_is_one_of(name, "all");
    if (has_names && (heading_of(name) == HEADING_TOTAL || is_margin)) {
        line_tally_add(&reader->totals, reader->lines.number);
        return GYRE_OK;
    }
    if (table->count == 1 && !hints->has_labels) {
        return FAIL_AT(error, hints, &reader->lines,
                       "%zu columns are too many for a position and a mass; for one histogram a row add "
                       "--matrix, for positions in the first row --header yes, and for positions in the "
                       "first column --column 1",
                       reader->width - reader->first_column);
    }
    if (++table->count > MOST_TABLE_ROWS) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "'%s', line %zu: over the limit of %d histograms; split the table", hints->name,
                    reader->lines.number, MOST_TABLE_ROWS);
    }

    GyreStatus status = has_names ? reader_add_name(reader, name, error) : GYRE_OK;
    size_t wanted = reader->width - has_names;
    size_t count = 0;
    bool has_mass = false;
    Cells cells = reader_cells(reader, reader->lines.line, has_names);
    for (Span cell; status == GYRE_OK && cells_next(&cells, &cell); count++) {
        if (count < wanted && !is_dropped[count]) {
            status = reader_add_mass(reader, cell, error);
            has_mass |= status == GYRE_OK && table->masses[table->mass_count - 1] > 0;
        }
    }
    while (count < wanted && is_dropped[count]) {
        count++;
    }
    if (status == GYRE_OK && count != wanted) {
        return reader_fail_width(reader, count, wanted, error);
    }
    return status == GYRE_OK && !has_mass
               ? FAIL_AT(error, hints, &reader->lines, "%s",
                         "its masses are all zero; give it some mass, or leave it out")
               : status;
}

GyreStatus read_histogram_rows(Reader *reader, GyreError *error) {
    Table *table = reader->table;
    Dialect *dialect = &reader->dialect;
    if (first_row_is_header(reader)) {
        dialect->header = reader->first_row;
        dialect->data = reader->lines;
        reader_measure(reader);
    }
    /* R writes no heading over the row names. */
    HeaderSurvey whole = survey_header(reader, reader_cells(reader, dialect->header, 0));
    bool lacks_corner = !reader->has_header && whole.count > 1 && whole.positions == whole.count &&
                        cells_count(dialect->header, dialect->separator) + 1 == reader->width;
    bool has_names = rows_have_names(reader, lacks_corner);

    bool *is_dropped = array_new_zeroed(reader->width + 1, sizeof *is_dropped);
    GyreStatus status = is_dropped != NULL ? GYRE_OK : FAIL_MEMORY(error);
    if (status == GYRE_OK && (reader->has_header || lacks_corner)) {
        status = read_header(reader, reader_cells(reader, dialect->header, has_names && !lacks_corner),
                             is_dropped, error);
    }
    if (has_names && heading_of(reader_heading(reader, 0)) == HEADING_TIME) {
        table_remark(table, false, "'%.*s' names the rows; if it holds the positions, add --column 1",
                     SHOWN(reader_heading(reader, 0)));
    }
    for (reader->lines = dialect->data; status == GYRE_OK && reader_next_row(reader);) {
        status = read_row(reader, has_names, is_dropped, error);
    }
    free(is_dropped);
    if (status != GYRE_OK) {
        return status;
    }

    if (table->count > 1) {
        doubt_rows(reader);
    }
    table->histograms = array_new(table->count, sizeof *table->histograms);
    for (size_t i = 0; table->histograms != NULL && i < table->count; i++) {
        size_t bins = table->mass_count / table->count;
        table->histograms[i] = (GyreHistogram){bins, table->positions, table->masses + i * bins};
    }
    return table->histograms != NULL ? GYRE_OK : FAIL_MEMORY(error);
}
