#include "cli/tables/table.h"

#include "base/text.h"
#include "cli/tables/doubts.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void table_remark(Table *table, bool is_warning, const char *format, ...) {
    /* The last places are kept for warnings. */
    if (table->remark_count >= (is_warning ? MOST_REMARKS : MOST_REMARKS / 2)) {
        return;
    }
    Remark *remark = &table->remarks[table->remark_count++];
    remark->is_warning = is_warning;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(remark->text, sizeof remark->text, format, arguments);
    va_end(arguments);
}

static void remark_on_lines(Table *table, bool is_warning, LineTally tally, const char *verb,
                            const char *noun, const char *rest) {
    if (tally.count > 0) {
        table_remark(table, is_warning, "%s %zu %s%s (%sline %zu)%s", verb, tally.count, noun,
                     tally.count > 1 ? "s" : "", tally.count > 1 ? "the first on " : "", tally.first_line,
                     rest);
    }
}

static void remark_on_reading(const Reader *reader) {
    Table *table = reader->table;
    remark_on_lines(table, !table->are_samples, reader->missing, "skipped", "missing value", "");
    remark_on_lines(table, false, reader->totals, "left out", "total row", "");
    remark_on_lines(table, false, reader->calms, "left out", "calm row", "");
    if (span_length(reader->notes) > 0) {
        table_remark(table, false, "left out the column '%.*s'", SHOWN(reader->notes));
    }
    remark_on_lines(table, true, reader->blanks, "passed over", "blank line",
                    " between masses; write 0 for an empty bin, or the bins after it move");
    remark_on_lines(
        table, true, reader->lines.commented_rows, "passed over", "comment",
        " with the look of data; if # begins a name put the name in quotes, and if not, a space after the #");
    if (table->unit == UNIT_PLAIN && (reader->units & 1U << UNIT_CLOCK) != 0 && reader->hints->period != 24) {
        table_remark(table, true,
                     "it has both plain numbers and times, so a time such as 10:30 was read as 10.5; write "
                     "all positions in one way");
    }
}

static GyreStatus check_masses(const Reader *reader, size_t first_line, GyreError *error) {
    const Table *table = reader->table;
    for (size_t i = 0; i == 0 || i < table->count; i++) {
        GyreHistogram histogram = i < table->count ? table->histograms[i] : (GyreHistogram){0};
        bool has_mass = false;
        for (size_t atom = 0; atom < histogram.count && !has_mass; atom++) {
            has_mass = histogram.masses == NULL || histogram.masses[atom] > 0;
        }
        const char *cause =
            histogram.count > 0 ? "the masses are all zero" : "every value is missing or left out";
        if (!has_mass && table->names != NULL) {
            return FAIL(error, GYRE_ERROR_FORMAT, "'%s': in '%.60s' %s; give it some mass, or leave it out",
                        table->name, table->names[i], cause);
        }
        if (!has_mass) {
            return FAIL(error, GYRE_ERROR_FORMAT, "'%s', line %zu and on: %s; give it some mass", table->name,
                        first_line, cause);
        }
    }
    return GYRE_OK;
}

/* Plain numbers stay as they are, unless the period is unknown, or is plainly in the other unit. */
static void take_headed_unit(Table *table, double period) {
    bool is_other = table->headed_unit == UNIT_RADIANS ? period == 360 || period == 180
                                                       : period == 2 * M_PI || period == M_PI;
    if (table->unit == UNIT_PLAIN && table->headed_unit != UNIT_NONE && (period == 0 || is_other)) {
        table->unit = table->headed_unit;
    }
}

GyreStatus table_parse(const char *text, const TableHints *hints, Table *table, GyreError *error) {
    *table = (Table){.name = hints->name, .are_samples = hints->are_samples};
    Reader reader = {.hints = hints, .table = table};
    /* A row of samples has no name, even with --matrix. */
    TableHints for_dialect = *hints;
    for_dialect.has_labels &= !hints_choose_columns(hints);
    GyreStatus status = dialect_detect(text, &for_dialect, &reader.dialect, error);
    if (status != GYRE_OK) {
        return status;
    }
    reader.notation = (Notation){reader.dialect.decimal,
                                 hints->dates != NULL && strcmp(hints->dates, "mdy") == 0, hints->period};
    reader_measure(&reader);
    size_t first_line = reader.lines.number;

    Columns columns;
    bool is_by_lines;
    status = choose_columns(&reader, &columns, &is_by_lines, error);
    if (status == GYRE_OK) {
        status =
            is_by_lines ? read_atom_lines(&reader, &columns, error) : read_histogram_rows(&reader, error);
    }
    remark_on_reading(&reader);
    doubt_header(&reader, text);
    take_headed_unit(table, hints->period);
    return status == GYRE_OK ? check_masses(&reader, first_line, error) : status;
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
    free(table->positions);
    free(table->widths);
    free(table->masses);
    free(table->histograms);
}
