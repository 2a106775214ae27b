#include "cli/tables/reader.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Cells reader_cells(const Reader *reader, Span line, size_t skipped) {
    Cells cells = cells_of(line, reader->dialect.separator);
    for (Span cell; skipped > 0; skipped--) {
        cells_next(&cells, &cell);
    }
    return cells;
}

static Span without_notes(const Reader *reader, Span line) {
    Cells rest = reader_cells(reader, line, reader->width);
    return rest.is_done ? line : (Span){line.start, rest.rest.start - 1};
}

static void leave_out_notes(Reader *reader) {
    size_t last = reader->width - 1;
    Span heading = reader_heading(reader, last);
    if (reader->width > 1 && !hints_choose_columns(reader->hints) &&
        cell_is_one_of(heading, "remark remarks note notes comment comments") &&
        cell_unit(reader_first_cell(reader, last)) == UNIT_NONE) {
        reader->notes = heading;
        reader->width = last;
        reader->dialect.header = without_notes(reader, reader->dialect.header);
        reader->first_row = without_notes(reader, reader->first_row);
    }
}

bool reader_next_row(Reader *reader) {
    bool has_row = lines_next(&reader->lines);
    if (has_row && span_length(reader->notes) > 0) {
        reader->lines.line = without_notes(reader, reader->lines.line);
    }
    return has_row;
}

void reader_measure(Reader *reader) {
    const Dialect *dialect = &reader->dialect;
    Lines lines = dialect->data;
    lines_next(&lines);
    reader->first_row = lines.line;
    reader->lines = lines;
    reader->has_one_row = !lines_next(&lines);

    size_t count = cells_count(reader->first_row, dialect->separator);
    size_t headings = cells_count(dialect->header, dialect->separator);
    Span row = span_trim(reader->first_row);
    /* A row that ends in a separator, under a header that names more columns, has lost its last cells. */
    bool is_cut_short =
        headings > count && span_length(row) > 0 &&
        (dialect->separator == '\t' ? reader->first_row.end[-1] : row.end[-1]) == dialect->separator;
    bool ends_in_quotes = headings > count && span_length(row) > 2 && memcmp(row.end - 2, "\"\"", 2) == 0;
    reader->has_header = headings == count || is_cut_short || ends_in_quotes;
    reader->width = reader->has_header ? headings : count;
    leave_out_notes(reader);
    reader->first_column =
        reader->width > 1 &&
        span_length(reader->has_header ? reader_heading(reader, 0) : reader_first_cell(reader, 0)) == 0;
}

static GyreStatus append(Reader *reader, double **numbers, size_t *capacity, size_t place, double number,
                         GyreError *error) {
    if (reader->number_count > MOST_TABLE_NUMBERS) {
        return FAIL(error, GYRE_ERROR_LIMIT, "'%s', line %zu: over the limit of %d numbers; use coarser bins",
                    reader->hints->name, reader->lines.number, MOST_TABLE_NUMBERS);
    }
    if (!array_reserve(numbers, capacity, place + 1, sizeof number)) {
        return FAIL_MEMORY(error);
    }
    (*numbers)[place] = number;
    return GYRE_OK;
}

/* The unit of a column that has both. Plain numbers are in the unit of the angles beside them, and beside
 * them 10:30 is 10.5. UNIT_NONE if the two do not go together. */
static Unit common_unit(Unit first, Unit second) {
    Unit low = first < second ? first : second;
    Unit high = first < second ? second : first;
    if (low == UNIT_NONE || low == high) {
        return high;
    }
    if (high == UNIT_COMPASS && low != UNIT_RADIANS) {
        return UNIT_DEGREES;
    }
    if (low != UNIT_PLAIN) {
        return UNIT_NONE;
    }
    return high == UNIT_CLOCK ? UNIT_PLAIN : high <= UNIT_RADIANS ? high : UNIT_NONE;
}

GyreStatus reader_add_position(Reader *reader, Span cell, GyreError *error) {
    Table *table = reader->table;
    Position position = position_parse(cell, &reader->notation);
    if (position.unit == UNIT_NONE) {
        return FAIL_AT(error, reader->hints, &reader->lines,
                       "the position '%.*s' is not a number, an angle, a compass point, a time or a date; "
                       "correct it, or put # before the line",
                       SHOWN(cell));
    }
    if (common_unit(table->unit, position.unit) == UNIT_NONE) {
        return FAIL_AT(error, reader->hints, &reader->lines,
                       "'%.*s' does not go with the %s before it; write all positions in one way",
                       SHOWN(cell), UNITS[table->unit].name);
    }
    bool is_range = !isnan(position.end);
    if (table->position_count > 0 && is_range != (table->widths != NULL)) {
        return FAIL_AT(error, reader->hints, &reader->lines,
                       "'%.*s' is %s range, unlike the positions before it; write all in one way",
                       SHOWN(cell), is_range ? "a" : "no");
    }
    table->unit = common_unit(table->unit, position.unit);
    reader->units |= 1U << position.unit;
    reader->number_count++;

    GyreStatus status = append(reader, &table->positions, &reader->position_capacity, table->position_count,
                               position.start, error);
    if (status == GYRE_OK && is_range) {
        status = append(reader, &table->widths, &reader->width_capacity, table->position_count, position.end,
                        error);
    }
    table->position_count += status == GYRE_OK;
    return status;
}

GyreStatus reader_add_mass(Reader *reader, Span cell, GyreError *error) {
    Table *table = reader->table;
    double mass = cell_number(cell, reader->dialect.decimal);
    if (isnan(mass)) {
        return FAIL_AT(error, reader->hints, &reader->lines,
                       "the mass '%.*s' is not a number; correct it, or put # before the line", SHOWN(cell));
    }
    if (mass < 0) {
        return FAIL_AT(error, reader->hints, &reader->lines,
                       "the mass '%.*s' is negative; masses are 0 or more%s", SHOWN(cell),
                       reader->width == 1 ? ", and for a list of angles add --samples" : "");
    }
    table->has_shares |= cell.end[-1] == '%';
    reader->number_count++;
    GyreStatus status =
        append(reader, &table->masses, &reader->mass_capacity, table->mass_count, mass, error);
    table->mass_count += status == GYRE_OK;
    return status;
}

GyreStatus reader_add_name(Reader *reader, Span name, GyreError *error) {
    Table *table = reader->table;
    if (table->name_count == MOST_TABLE_ROWS) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "'%s', line %zu: over the limit of %d histograms; split the table", reader->hints->name,
                    reader->lines.number, MOST_TABLE_ROWS);
    }
    char *copy = strndup(name.start, (size_t)span_length(name));
    if (copy == NULL ||
        !array_reserve(&table->names, &reader->name_capacity, table->name_count + 1, sizeof copy)) {
        free(copy);
        return FAIL_MEMORY(error);
    }
    table->names[table->name_count++] = copy;
    return GYRE_OK;
}

GyreStatus reader_fail_width(const Reader *reader, size_t count, size_t wanted, GyreError *error) {
    return FAIL_AT(error, reader->hints, &reader->lines,
                   "it has %zu number%s, and should have %zu; give every row as many", count,
                   count == 1 ? "" : "s", wanted);
}
