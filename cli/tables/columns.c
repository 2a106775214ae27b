/* Decides whether a table's lines are atoms, and which of its columns then hold what. */
#include "cli/tables/reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Columns beyond these are not searched for a heading. */
enum { MOST_SEARCHED = 512 };

/* An error quotes at most this many bytes of a line, to leave room for its advice. */
enum { LONGEST_QUOTE = 200 };

typedef bool Trait(Span heading, Span cell);

static bool is_angle(Span heading, Span cell) {
    return heading_of(heading) == HEADING_ANGLE &&
           (cell_unit(cell) != UNIT_NONE || span_length(cell) == 0 || cell_is_missing_value(cell) ||
            heading_of(cell) == HEADING_CALM);
}

static bool has_unit(Span heading, Span cell) {
    (void)heading;
    return cell_unit(cell) > UNIT_PLAIN || (cell_unit(cell) == UNIT_PLAIN && !cell_is_number(cell));
}

static bool is_time(Span heading, Span cell) {
    return heading_of(heading) == HEADING_TIME && cell_unit(cell) != UNIT_NONE;
}

static bool is_mass(Span heading, Span cell) {
    return heads_masses(heading_of(heading)) || (cell_is_number(cell) && cell.end[-1] == '%');
}

static bool is_text(Span heading, Span cell) {
    (void)heading;
    return span_length(cell) > 0 && !cell_is_number(cell) && !cell_is_missing_value(cell);
}

static bool is_measurement(Span heading, Span cell) {
    return !is_text(heading, cell) && !is_mass(heading, cell) && heading_of(heading) != HEADING_NAME;
}

static bool is_anything(Span heading, Span cell) {
    (void)heading;
    (void)cell;
    return true;
}

static bool column_is(const Reader *reader, size_t column, Trait *trait) {
    return trait(reader_heading(reader, column), reader_first_cell(reader, column));
}

/* Counts the columns not yet taken that have the trait, and gives the first. */
static size_t find_columns(const Reader *reader, const Columns *taken, Trait *trait, size_t *first) {
    size_t count = 0;
    *first = NO_COLUMN;
    for (size_t column = reader->first_column; column < reader->width && column < MOST_SEARCHED; column++) {
        if (column != taken->position && column != taken->mass && column != taken->group &&
            column_is(reader, column, trait)) {
            *first = count++ == 0 ? column : *first;
        }
    }
    return count;
}

/* NO_COLUMN unless there is just one. */
static size_t only_column(const Reader *reader, const Columns *taken, Trait *trait) {
    size_t first;
    return find_columns(reader, taken, trait, &first) == 1 ? first : NO_COLUMN;
}

/* By the surest sign that any column shows; NO_COLUMN if several show it. */
static size_t find_positions(const Reader *reader, const Columns *taken) {
    Trait *const signs[] = {is_angle, has_unit, is_time};
    for (size_t i = 0, first; i < sizeof signs / sizeof *signs; i++) {
        size_t count = find_columns(reader, taken, signs[i], &first);
        if (count > 0) {
            return count == 1 ? first : NO_COLUMN;
        }
    }
    return NO_COLUMN;
}

static GyreStatus fail_choice(const Reader *reader, const char *problem, GyreError *error) {
    Span line = span_trim(reader->has_header ? reader->dialect.header : reader->first_row);
    return FAIL(error, GYRE_ERROR_FORMAT, "'%s': %s, by name or by number from 1 to %zu: %.*s",
                reader->hints->name, problem, reader->width,
                span_length(line) < LONGEST_QUOTE ? span_length(line) : LONGEST_QUOTE, line.start);
}

static GyreStatus find_chosen(const Reader *reader, const char *flag, const char *choice, size_t *column,
                              GyreError *error) {
    if (choice == NULL) {
        return GYRE_OK;
    }
    Span heading;
    Cells headings = cells_of(reader->dialect.header, reader->dialect.separator);
    for (*column = 0; reader->has_header && cells_next(&headings, &heading); ++*column) {
        if (cell_is_named(heading, choice)) {
            return GYRE_OK;
        }
    }
    char *end = NULL;
    *column = strtoul(choice, &end, 10) - 1;
    char problem[160];
    snprintf(problem, sizeof problem, "it has no column '%.60s'; give --%s one of these", choice, flag);
    return *end == '\0' && *column < reader->width ? GYRE_OK : fail_choice(reader, problem, error);
}

/* With --samples, or with columns that the user has chosen. */
static GyreStatus complete_choice(Reader *reader, Columns *columns, GyreError *error) {
    const TableHints *hints = reader->hints;
    GyreStatus status = find_chosen(reader, "column", hints->column, &columns->position, error);
    status =
        status == GYRE_OK ? find_chosen(reader, "weights", hints->weights, &columns->mass, error) : status;
    status = status == GYRE_OK ? find_chosen(reader, "group", hints->group, &columns->group, error) : status;
    size_t first;
    size_t free_columns = find_columns(reader, columns, is_anything, &first);
    if (status != GYRE_OK || (free_columns == 0 && !hints->are_samples && columns->mass != NO_COLUMN)) {
        return status;
    }

    bool is_bare = !reader->has_header && free_columns == reader->width;
    if (hints->are_samples && is_bare && reader->has_one_row && reader->width > 2) {
        columns->is_wide = true;
        return GYRE_OK;
    }
    if (hints->are_samples && is_bare && reader->width == 2 &&
        cell_unit(reader_first_cell(reader, 0)) != UNIT_NONE &&
        cell_unit(reader_first_cell(reader, 1)) == UNIT_PLAIN) {
        *columns = (Columns){0, 1, NO_COLUMN, false, false};
        if (reader->dialect.separator == ',' && hints->decimal == 0 &&
            cell_is_number(span_trim(reader->first_row)) &&
            memchr(reader->first_row.start, '.', (size_t)span_length(reader->first_row)) == NULL) {
            table_remark(
                reader->table, true,
                "'%.*s' was read as an angle and a weight; say so with --weights 2, or add --decimal comma",
                SHOWN(span_trim(reader->first_row)));
        }
        return GYRE_OK;
    }

    columns->position = columns->position != NO_COLUMN ? columns->position
                        : free_columns == 1            ? first
                                                       : find_positions(reader, columns);
    columns->position =
        columns->position != NO_COLUMN ? columns->position : only_column(reader, columns, is_measurement);
    if (columns->position == NO_COLUMN) {
        return fail_choice(reader, "it is not clear which column has the positions; choose it with --column",
                           error);
    }

    /* Among other columns, "weight" may well be an animal's. */
    free_columns = find_columns(reader, columns, is_anything, &first);
    if (columns->mass == NO_COLUMN && (!hints->are_samples || free_columns == 1)) {
        columns->mass = only_column(reader, columns, is_mass);
    }
    if (columns->mass != NO_COLUMN || hints->are_samples) {
        return GYRE_OK;
    }
    bool has_text = find_columns(reader, columns, is_text, &(size_t){0}) > 0;
    if (free_columns == 0 || has_text || (free_columns > 1 && columns->group != NO_COLUMN)) {
        return fail_choice(reader,
                           "if a line is one observation, add --samples; if it has a mass, choose that "
                           "column with --weights",
                           error);
    }
    columns->is_wide = free_columns > 1;
    columns->mass = columns->is_wide ? NO_COLUMN : first;
    return GYRE_OK;
}

/* station,dir,count */
static bool is_long_form(const Reader *reader, Columns *columns) {
    Columns found = *columns;
    found.position = find_positions(reader, &found);
    if (found.position == NO_COLUMN || reader->width - reader->first_column != 3) {
        return false;
    }
    found.mass = only_column(reader, &found, is_mass);
    bool is_sure = found.mass != NO_COLUMN || !reader->hints->has_labels ||
                   !column_is(reader, found.position, is_time) || column_is(reader, found.position, has_unit);
    found.group = only_column(reader, &found, is_text);
    /* Text above a number is more likely a faulty mass than a group. */
    Lines second = reader->lines;
    if (found.group != NO_COLUMN && found.group > found.position && lines_next(&second) &&
        cell_is_number(cell_at(second.line, reader->dialect.separator, found.group))) {
        return false;
    }
    found.mass = found.mass == NO_COLUMN && found.group != NO_COLUMN
                     ? only_column(reader, &found, is_anything)
                     : found.mass;
    /* A column of numbers is taken for the groups only where those usually are: before the positions. */
    if (found.group == NO_COLUMN && found.mass != NO_COLUMN &&
        only_column(reader, &found, is_anything) < found.position) {
        found.group = only_column(reader, &found, is_anything);
    }
    if (!is_sure || found.mass == NO_COLUMN || found.group == NO_COLUMN) {
        return false;
    }
    *columns = found;
    return true;
}

static bool header_has_positions(const Reader *reader, size_t first) {
    Unit unit = cell_unit(reader_heading(reader, first));
    return unit != UNIT_NONE && cell_unit(reader_heading(reader, first + 1)) == unit;
}

/* deg,jan,jul. With --matrix a first column of times is more likely to name the rows, if it can. */
static bool is_wide_form(const Reader *reader) {
    size_t first = reader->first_column;
    if (column_is(reader, first, is_angle)) {
        return true;
    }
    if (reader->hints->has_labels) {
        return column_is(reader, first, is_time) && cell_is_number(reader_first_cell(reader, first)) &&
               !header_has_positions(reader, first + 1);
    }
    return !reader->has_one_row &&
           (column_is(reader, first, is_time) ||
            (column_is(reader, first, has_unit) && !column_is(reader, first + 1, has_unit)));
}

static void choose_in_one_column(Reader *reader, Columns *columns) {
    size_t column = reader->first_column;
    reader->table->are_samples = column_is(reader, column, has_unit);
    *(reader->table->are_samples ? &columns->position : &columns->mass) = column;
    columns->is_plain = !reader->table->are_samples;
    if (columns->is_plain && column_is(reader, column, is_angle)) {
        table_remark(reader->table, true,
                     "the numbers under '%.*s' were read as masses; if they are angles add --samples, and if "
                     "not, --weights %zu",
                     SHOWN(reader_heading(reader, column)), column + 1);
    }
}

/* How much speaks for a column's holding the positions. 10:30 may also be a duration, and so a mass. */
static int position_score(const Reader *reader, size_t column) {
    Span cell = reader_first_cell(reader, column);
    bool may_be_duration = cell_unit(cell) == UNIT_CLOCK && cell_is_number(cell);
    return 4 * (column_is(reader, column, has_unit) && !may_be_duration) -
           2 * column_is(reader, column, is_mass) +
           heads_positions(heading_of(reader_heading(reader, column)));
}

static Columns choose_in_two_columns(const Reader *reader) {
    size_t left = reader->first_column;
    bool is_mass_first = position_score(reader, left + 1) > position_score(reader, left);
    return (Columns){left + is_mass_first, left + !is_mass_first, NO_COLUMN, false, true};
}

/* bird,site,heading: it has a column of angles, and others that no layout explains. */
static bool needs_choice(const Reader *reader, const Columns *columns) {
    size_t position =
        reader->hints->has_labels ? only_column(reader, columns, is_angle) : find_positions(reader, columns);
    if (position == NO_COLUMN || position == reader->first_column || !reader->has_header) {
        return false;
    }
    return reader->width - reader->first_column > 2 || column_is(reader, reader->first_column, is_text) ||
           heading_of(reader_heading(reader, reader->first_column)) == HEADING_NAME;
}

GyreStatus choose_columns(Reader *reader, Columns *columns, bool *is_by_lines, GyreError *error) {
    const TableHints *hints = reader->hints;
    size_t width = reader->width - reader->first_column;
    *columns = (Columns){NO_COLUMN, NO_COLUMN, NO_COLUMN, false, false};
    *is_by_lines = true;
    if (hints_choose_columns(hints)) {
        return complete_choice(reader, columns, error);
    }
    if (hints->header != NULL || hints->names != NULL) {
        *is_by_lines = false;
        return GYRE_OK;
    }
    if (is_long_form(reader, columns)) {
        return GYRE_OK;
    }

    if (width > (hints->has_labels ? 1 : 2) && is_wide_form(reader)) {
        *columns = (Columns){reader->first_column, NO_COLUMN, NO_COLUMN, true, false};
    } else if (needs_choice(reader, columns)) {
        return fail_choice(reader,
                           "if a line is one observation, add --samples; choose columns with --column, "
                           "--weights and --group",
                           error);
    } else if (hints->has_labels || width > 2 ||
               (reader->has_one_row && header_has_positions(reader, reader->first_column))) {
        *is_by_lines = false;
    } else if (width == 2) {
        *columns = choose_in_two_columns(reader);
    } else {
        choose_in_one_column(reader, columns);
    }
    return GYRE_OK;
}
