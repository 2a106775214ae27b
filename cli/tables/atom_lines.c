/* Tables in which a line is an atom: a mass, a position, or both, perhaps in a group. */
#include "base/memory.h"
#include "cli/tables/doubts.h"

#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Span name;
    uint32_t number;
} Group;

typedef struct {
    Reader *reader;
    const Columns *columns;
    void *groups;     /* a search tree */
    uint32_t *owners; /* each atom's histogram */
    size_t atom_count, owner_capacity;
} AtomReader;

static int compare_groups(const void *first, const void *second) {
    Span a = ((const Group *)first)->name;
    Span b = ((const Group *)second)->name;
    return span_length(a) != span_length(b) ? ORDER(span_length(a), span_length(b))
                                            : memcmp(a.start, b.start, (size_t)span_length(a));
}

static GyreStatus find_group(AtomReader *atoms, Span name, uint32_t *number, GyreError *error) {
    Group wanted = {name, (uint32_t)atoms->reader->table->name_count};
    Group *const *found = tfind(&wanted, &atoms->groups, compare_groups);
    *number = found != NULL ? (*found)->number : wanted.number;
    if (found != NULL) {
        return GYRE_OK;
    }
    Group *group = array_copy(&wanted, 1, sizeof wanted);
    if (group == NULL || tsearch(group, &atoms->groups, compare_groups) == NULL) {
        free(group);
        return FAIL_MEMORY(error);
    }
    return reader_add_name(atoms->reader, name, error);
}

/* "NA" says that a value is not known. Among a histogram's masses "NaN" or "#DIV/0!" is a calculation gone
 * wrong, and a mass that is left out moves all bins after it unless they have positions. */
static bool may_skip(const AtomReader *atoms, Span cell) {
    if (atoms->columns->position == NO_COLUMN && !atoms->reader->table->are_samples) {
        return false;
    }
    return atoms->columns->is_plain ? cell_is_one_of(cell, "na n/a")
                                    : span_length(cell) == 0 || cell_is_missing_value(cell);
}

/* `position` and `mass` are NULL where the table has none. */
static GyreStatus add_atom(AtomReader *atoms, const Span *position, const Span *mass, uint32_t owner,
                           GyreError *error) {
    Reader *reader = atoms->reader;
    if ((position != NULL && may_skip(atoms, *position)) || (mass != NULL && may_skip(atoms, *mass))) {
        line_tally_add(&reader->missing, reader->lines.number);
        return GYRE_OK;
    }
    if (!array_reserve(&atoms->owners, &atoms->owner_capacity, atoms->atom_count + 1, sizeof owner)) {
        return FAIL_MEMORY(error);
    }
    atoms->owners[atoms->atom_count++] = owner;
    GyreStatus status = position != NULL ? reader_add_position(reader, *position, error) : GYRE_OK;
    return status == GYRE_OK && mass != NULL ? reader_add_mass(reader, *mass, error) : status;
}

static bool is_histogram_column(const AtomReader *atoms, size_t column, Span heading) {
    return column >= atoms->reader->first_column && column != atoms->columns->position &&
           margin_of(heading) != HEADING_TOTAL;
}

static GyreStatus name_columns(AtomReader *atoms, GyreError *error) {
    Reader *reader = atoms->reader;
    Cells headings = cells_of(reader->dialect.header, reader->dialect.separator);
    GyreStatus status = GYRE_OK;
    for (size_t column = 0; status == GYRE_OK && column < reader->width; column++) {
        char number[24];
        Span heading = {number, number + snprintf(number, sizeof number, "%zu", column + 1)};
        if (reader->has_header) {
            cells_next(&headings, &heading);
        }
        if (is_histogram_column(atoms, column, heading)) {
            status = reader_add_name(reader, heading, error);
        } else if (heading_of(heading) == HEADING_TOTAL) {
            table_remark(reader->table, false, "left out the column '%.*s'", SHOWN(heading));
        }
    }
    return status;
}

static GyreStatus read_wide_line(AtomReader *atoms, Span position, GyreError *error) {
    Reader *reader = atoms->reader;
    Cells cells = cells_of(reader->lines.line, reader->dialect.separator);
    Cells headings = cells_of(reader->dialect.header, reader->dialect.separator);
    GyreStatus status = GYRE_OK;
    uint32_t owner = 0;
    for (size_t column = 0; status == GYRE_OK && column < reader->width; column++) {
        Span cell = {position.end, position.end};
        Span heading = cell;
        cells_next(&cells, &cell);
        if (reader->has_header) {
            cells_next(&headings, &heading);
        }
        if (reader->table->are_samples) {
            status = add_atom(atoms, &cell, NULL, 0, error);
        } else if (is_histogram_column(atoms, column, heading)) {
            status = add_atom(atoms, &position, &cell, owner++, error);
        }
    }
    return status;
}

static Span line_cell(const Reader *reader, size_t column) {
    Span line = reader->lines.line;
    return column != NO_COLUMN ? cell_at(line, reader->dialect.separator, column)
                               : (Span){line.end, line.end};
}

/* Counts the line if it is one of totals or calms. */
static bool is_left_out(Reader *reader, Span position, Span group) {
    Span first = line_cell(reader, 0);
    const Span cells[] = {first, position, group};
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        Heading heading = margin_of(cells[i]);
        if ((heading == HEADING_TOTAL && (reader->width > 1 || reader->table->are_samples)) ||
            (heading == HEADING_CALM && i == 1)) {
            line_tally_add(heading == HEADING_TOTAL ? &reader->totals : &reader->calms, reader->lines.number);
            return true;
        }
    }
    return false;
}

static GyreStatus read_line(AtomReader *atoms, GyreError *error) {
    Reader *reader = atoms->reader;
    const Columns *columns = atoms->columns;
    Span position = line_cell(reader, columns->position);
    Span mass = line_cell(reader, columns->mass);
    Span group = line_cell(reader, columns->group);
    if (is_left_out(reader, position, group)) {
        return GYRE_OK;
    }
    if (reader->first_column > 0 && !reader->has_header && span_length(line_cell(reader, 0)) > 0) {
        return FAIL_AT(error, reader->hints, &reader->lines, "%s",
                       "it has a first column, and the first row has none; fill that in");
    }
    size_t count = cells_count(reader->lines.line, reader->dialect.separator);
    /* Where spaces part the cells, an empty one moves those after it. */
    if (count > reader->width ||
        (count < reader->width && (columns->is_plain || reader->dialect.separator == ' '))) {
        return reader_fail_width(reader, count - reader->first_column, reader->width - reader->first_column,
                                 error);
    }
    if (columns->is_wide) {
        return read_wide_line(atoms, position, error);
    }

    uint32_t owner = 0;
    if (columns->group != NO_COLUMN &&
        (span_length(group) == 0 || cell_is_one_of(group, "na n/a nan #n/a"))) {
        line_tally_add(&reader->missing, reader->lines.number);
        return GYRE_OK;
    }
    GyreStatus status = columns->group != NO_COLUMN ? find_group(atoms, group, &owner, error) : GYRE_OK;
    return status == GYRE_OK ? add_atom(atoms, columns->position != NO_COLUMN ? &position : NULL,
                                        columns->mass != NO_COLUMN ? &mass : NULL, owner, error)
                             : status;
}

/* Whether the month comes first in 01/02/2024 shows only where a day is past 12. */
static GyreStatus choose_date_order(Reader *reader, size_t column, GyreError *error) {
    if (column == NO_COLUMN || reader->hints->dates != NULL) {
        return GYRE_OK;
    }
    Lines doubtful = {0};
    Notation month_first = reader->notation;
    month_first.is_month_first = true;
    for (reader->lines = reader->dialect.data; lines_next(&reader->lines);) {
        Span cell = line_cell(reader, column);
        if (cell_is_number(cell)) {
            break;
        }
        Position one = position_parse(cell, &reader->notation);
        Position other = position_parse(cell, &month_first);
        if (one.unit != other.unit) {
            reader->notation.is_month_first = one.unit == UNIT_NONE;
            return GYRE_OK;
        }
        if (one.unit != UNIT_NONE && one.start != other.start && doubtful.number == 0) {
            doubtful = (Lines){.number = reader->lines.number, .line = cell};
        }
    }
    if (doubtful.number > 0) {
        return FAIL_AT(error, reader->hints, &doubtful,
                       "'%.*s' is ambiguous: the day or the month may come first; say which with --dates dmy "
                       "or --dates mdy",
                       SHOWN(doubtful.line));
    }
    return GYRE_OK;
}

/* Brings each histogram's atoms together, in their order. `starts` has where each histogram's begin. */
static bool gather(const AtomReader *atoms, const size_t *starts, double **numbers) {
    size_t count = atoms->reader->table->count;
    if (*numbers == NULL || count == 1) {
        return true;
    }
    double *gathered = array_new(atoms->atom_count, sizeof *gathered);
    size_t *places = array_copy(starts, count, sizeof *starts);
    bool has_room = gathered != NULL && places != NULL;
    for (size_t i = 0; has_room && i < atoms->atom_count; i++) {
        gathered[places[atoms->owners[i]]++] = (*numbers)[i];
    }
    free(places);
    free(*numbers);
    *numbers = gathered;
    return has_room;
}

static GyreStatus make_histograms(const AtomReader *atoms, GyreError *error) {
    Table *table = atoms->reader->table;
    table->count = table->name_count > 0 ? table->name_count : 1;
    table->histograms = array_new_zeroed(table->count, sizeof *table->histograms);
    size_t *starts = array_new_zeroed(table->count + 1, sizeof *starts);
    bool has_room = table->histograms != NULL && starts != NULL;
    for (size_t i = 0; has_room && i < atoms->atom_count; i++) {
        table->histograms[atoms->owners[i]].count++;
    }
    for (size_t i = 0; has_room && i < table->count; i++) {
        starts[i + 1] = starts[i] + table->histograms[i].count;
    }
    has_room = has_room && gather(atoms, starts, &table->positions) &&
               gather(atoms, starts, &table->widths) && gather(atoms, starts, &table->masses);
    for (size_t i = 0; has_room && i < table->count; i++) {
        table->histograms[i].positions = table->positions != NULL ? table->positions + starts[i] : NULL;
        table->histograms[i].masses = table->masses != NULL ? table->masses + starts[i] : NULL;
    }
    free(starts);
    return has_room ? GYRE_OK : FAIL_MEMORY(error);
}

static void describe_column(Reader *reader, const char *role, size_t column) {
    char *source = reader->table->source;
    size_t used = strlen(source);
    Span heading = reader_heading(reader, column);
    if (column != NO_COLUMN && span_length(heading) > 0) {
        snprintf(source + used, sizeof reader->table->source - used, ", %s from '%.*s'", role,
                 SHOWN(heading));
    } else if (column != NO_COLUMN && reader->width > 1) {
        snprintf(source + used, sizeof reader->table->source - used, ", %s from column %zu", role,
                 column + 1);
    }
}

GyreStatus read_atom_lines(Reader *reader, const Columns *columns, GyreError *error) {
    Table *table = reader->table;
    Heading mass_heading = heading_of(reader_heading(reader, columns->mass));
    table->has_shares = mass_heading == HEADING_SHARE;
    table->is_weighted = table->are_samples && columns->mass != NO_COLUMN && mass_heading != HEADING_COUNT;
    table->headed_unit = heading_unit(reader_heading(reader, columns->position));
    describe_column(reader, "positions", columns->position);
    describe_column(reader,
                    !table->are_samples  ? "masses"
                    : table->is_weighted ? "weights"
                                         : "counts",
                    columns->mass);
    describe_column(reader, "groups", columns->group);

    AtomReader atoms = {.reader = reader, .columns = columns};
    GyreStatus status = columns->is_wide && !table->are_samples ? name_columns(&atoms, error) : GYRE_OK;
    status = status == GYRE_OK ? choose_date_order(reader, columns->position, error) : status;
    reader->lines = reader->dialect.data;
    reader->lines.empty_cells = (LineTally){0};
    bool are_bare_masses = columns->position == NO_COLUMN && !table->are_samples;
    while (status == GYRE_OK && reader_next_row(reader)) {
        /* A spreadsheet saves a single column's empty cell as a blank line. */
        reader->lines.blanks = atoms.atom_count > 0 ? reader->lines.blanks : (LineTally){0};
        reader->blanks = are_bare_masses ? reader->lines.blanks : reader->blanks;
        status = read_line(&atoms, error);
    }
    if (columns->group != NO_COLUMN) {
        doubt_groups(table);
    }

    LineTally empty = reader->width == 1 ? reader->lines.empty_cells : (LineTally){0};
    if (status == GYRE_OK && empty.count > 0 && !table->are_samples) {
        status = FAIL_AT(error, reader->hints, &(Lines){.number = empty.first_line}, "%s",
                         "the mass is missing, which would move the bins after it; write 0 for an empty bin");
    }
    reader->missing.first_line = reader->missing.count > 0 ? reader->missing.first_line : empty.first_line;
    reader->missing.count += empty.count;
    status = status == GYRE_OK ? make_histograms(&atoms, error) : status;
    tdestroy(atoms.groups, free);
    free(atoms.owners);
    return status;
}
