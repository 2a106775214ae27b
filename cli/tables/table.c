#include "cli/tables/table.h"

#include "base/memory.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const TableHints *hints;
    Dialect dialect;
    Table *table;
    bool skips_first; /* the first column has row numbers or names */
    bool is_indented; /* ... or nothing at all */
    bool is_mass_first;
    size_t columns, rows;
    double largest_mass;
} Reader;

static Span header_cell(const Dialect *dialect, int place) {
    Cells cells = cells_of(dialect->header, dialect->separator);
    Span cell = {NULL, NULL};
    for (int i = 0; i <= place; i++) {
        if (!cells_next(&cells, &cell)) {
            return (Span){NULL, NULL};
        }
    }
    return cell;
}

static size_t count_cells(Span line, char separator) {
    size_t count = 0;
    Span cell;
    for (Cells cells = cells_of(line, separator); cells_next(&cells, &cell);) {
        count++;
    }
    return count;
}

static void plan_columns(Reader *reader) {
    static const char masses[] = "mass count weight freq prob density";
    const Dialect *dialect = &reader->dialect;
    Lines lines = dialect->data;
    Span first = {NULL, NULL};
    lines_next(&lines);
    Cells cells = cells_of(lines.line, dialect->separator);
    cells_next(&cells, &first);

    size_t count = count_cells(lines.line, dialect->separator);
    bool has_header = count > 1 && count_cells(dialect->header, dialect->separator) == count;
    bool names_rows =
        has_header && (span_length(header_cell(dialect, 0)) == 0 ||
                       (reader->hints->has_labels &&
                        cell_begins_with(header_cell(dialect, 0), "name id label year station site")));
    reader->is_indented =
        count > 1 && span_length(first) == 0 && !reader->hints->has_labels && !(has_header && !names_rows);
    reader->skips_first =
        names_rows || reader->is_indented ||
        (reader->hints->has_labels && !cell_is_number(first) && !cell_is_missing_value(first));
    /* Rows that end in a separator, under a header that names one more column, have lost that column. */
    bool is_cut_short = count == 1 && count_cells(dialect->header, dialect->separator) == 2 &&
                        span_trim(lines.line).end[-1] == dialect->separator;
    reader->columns = is_cut_short ? 2 : count - reader->skips_first;
    reader->is_mass_first = has_header &&
                            cell_begins_with(header_cell(dialect, reader->skips_first), masses) &&
                            !cell_begins_with(header_cell(dialect, reader->skips_first + 1), masses);
}

static GyreStatus add_name(Table *table, Span name, GyreError *error) {
    char *copy = strndup(name.start, (size_t)span_length(name));
    if (copy == NULL ||
        !array_reserve(&table->names, &table->name_capacity, table->name_count + 1, sizeof copy)) {
        free(copy);
        return FAIL_MEMORY(error);
    }
    table->names[table->name_count++] = copy;
    return GYRE_OK;
}

static bool has_positions(const Reader *reader) {
    return !reader->hints->has_labels && reader->columns == 2;
}

static GyreStatus add_number(Reader *reader, const Lines *lines, Span cell, size_t column, GyreError *error) {
    Table *table = reader->table;
    bool is_mass = !has_positions(reader) || (column == 0) == reader->is_mass_first;
    double number = cell_number(cell, reader->dialect.decimal);
    if (isnan(number)) {
        return FAIL_AT(error, reader->hints, lines,
                       "the %s '%.*s' is not a number; correct it, or put # before the line",
                       is_mass ? "mass" : "position", SHOWN(cell));
    }
    if (is_mass && number < 0) {
        return FAIL_AT(error, reader->hints, lines, "the mass '%.*s' is negative; masses are 0 or more",
                       SHOWN(cell));
    }
    if (table->number_count == MOST_TABLE_NUMBERS) {
        return FAIL(error, GYRE_ERROR_LIMIT, "'%s', line %zu: over the limit of %d numbers; use coarser bins",
                    reader->hints->name, lines->number, MOST_TABLE_NUMBERS);
    }
    if (!array_reserve(&table->numbers, &table->number_capacity, table->number_count + 1, sizeof number)) {
        return FAIL_MEMORY(error);
    }
    table->numbers[table->number_count++] = number;
    reader->largest_mass = is_mass ? fmax(reader->largest_mass, number) : reader->largest_mass;
    return GYRE_OK;
}

static GyreStatus read_row(Reader *reader, const Lines *lines, GyreError *error) {
    const TableHints *hints = reader->hints;
    Cells cells = cells_of(lines->line, reader->dialect.separator);
    Span cell;
    GyreStatus status = GYRE_OK;
    if (reader->skips_first && cells_next(&cells, &cell)) {
        status = hints->has_labels ? add_name(reader->table, cell, error)
                 : reader->is_indented && span_length(cell) > 0
                     ? FAIL_AT(error, hints, lines, "%s",
                               "it has a first column, and the first row has none; fill that in")
                     : GYRE_OK;
    }
    size_t column = 0;
    for (; status == GYRE_OK && cells_next(&cells, &cell); column++) {
        status = add_number(reader, lines, cell, column, error);
    }
    if (status == GYRE_OK && (column != reader->columns || column == 0)) {
        return FAIL_AT(error, hints, lines,
                       "it has %zu number%s, and should have %zu; give every row as many", column,
                       column == 1 ? "" : "s", reader->columns);
    }
    if (status == GYRE_OK && ++reader->rows > 1 && reader->columns > 2 && !hints->has_labels) {
        return FAIL_AT(error, hints, lines,
                       "%zu columns are too many for a position and a mass; for one histogram a row, add "
                       "--matrix",
                       reader->columns);
    }
    if (status == GYRE_OK && hints->has_labels && reader->rows > MOST_TABLE_ROWS) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "'%s', line %zu: over the limit of %d histograms; split the table", hints->name,
                    lines->number, MOST_TABLE_ROWS);
    }
    return status;
}

static GyreStatus read_rows(Reader *reader, GyreError *error) {
    Lines lines = reader->dialect.data;
    size_t first_line = 0;
    GyreStatus status = GYRE_OK;
    while (status == GYRE_OK && lines_next(&lines)) {
        first_line = first_line == 0 ? lines.number : first_line;
        reader->largest_mass = reader->hints->has_labels ? 0 : reader->largest_mass;
        status = read_row(reader, &lines, error);
        if (status == GYRE_OK && reader->hints->has_labels && reader->largest_mass == 0) {
            status = FAIL_AT(error, reader->hints, &lines, "%s",
                             "its masses are all zero; give it some mass, or leave it out");
        }
    }
    if (status == GYRE_OK && reader->largest_mass == 0) {
        status = FAIL(error, GYRE_ERROR_FORMAT,
                      "'%s', line %zu and on: the masses are all zero; give it some mass",
                      reader->hints->name, first_line);
    }
    return status;
}

/* From pairs to all the positions, then all the masses. */
static GyreStatus part_columns(const Reader *reader, GyreError *error) {
    Table *table = reader->table;
    double *parted = array_new(table->number_count, sizeof *parted);
    if (parted == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < table->number_count; i++) {
        parted[((i % 2 == 0) == reader->is_mass_first ? reader->rows : 0) + i / 2] = table->numbers[i];
    }
    free(table->numbers);
    table->numbers = parted;
    table->histograms[0] = (GyreHistogram){reader->rows, parted, parted + reader->rows};
    return GYRE_OK;
}

GyreStatus table_parse(const char *text, const TableHints *hints, Table *table, GyreError *error) {
    *table = (Table){0};
    Reader reader = {.hints = hints, .table = table};
    GyreStatus status = dialect_detect(text, hints, &reader.dialect, error);
    if (status == GYRE_OK) {
        plan_columns(&reader);
        status = read_rows(&reader, error);
    }
    if (status != GYRE_OK) {
        return status;
    }

    table->count = hints->has_labels ? reader.rows : 1;
    table->histograms = array_new(table->count, sizeof *table->histograms);
    if (table->histograms == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < table->count; i++) {
        size_t bins = table->number_count / table->count;
        table->histograms[i] = (GyreHistogram){bins, NULL, table->numbers + i * bins};
    }
    return has_positions(&reader) ? part_columns(&reader, error) : GYRE_OK;
}

GyreStatus table_read(const TableHints *hints, Table *table, GyreError *error) {
    *table = (Table){0};
    Text text;
    GyreError cause;
    TableHints named = *hints;
    named.name = strcmp(hints->name, "-") == 0 ? "standard input" : hints->name;
    GyreStatus status = text_read(hints->name, MOST_TABLE_MEBIBYTES, &text, &cause);
    status = status == GYRE_OK ? table_parse(text.bytes, &named, table, error)
                               : FAIL(error, status, "cannot read '%s': %s", named.name, cause.message);
    free(text.bytes);
    return status;
}

void table_free(Table *table) {
    for (size_t i = 0; i < table->name_count; i++) {
        free(table->names[i]);
    }
    free((void *)table->names);
    free(table->numbers);
    free(table->histograms);
}
