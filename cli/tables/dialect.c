#include "cli/tables/dialect.h"

#include "cli/tables/headings.h"
#include "cli/tables/mixed.h"
#include "cli/tables/position.h"

#include <math.h>
#include <string.h>

typedef struct {
    size_t count, numbers, missing;
    size_t labels; /* positions that are not numbers */
    Span first;
} Row;

/* Counts leave out a row's name. */
static Row examine(Span line, char separator, const TableHints *hints) {
    Row row = {.first = {line.start, line.start}};
    Cells cells = cells_of(line, separator);
    Span cell;
    for (bool is_first = true; cells_next(&cells, &cell); is_first = false) {
        bool is_number = cell_is_number(cell);
        row.first = is_first ? cell : row.first;
        row.count += !(is_first && !is_number && (hints->has_labels || span_length(cell) == 0));
        row.numbers += is_number;
        row.labels += !is_number && !hints->has_labels && cell_unit(cell) != UNIT_NONE;
        row.missing += cell_is_missing_value(cell);
    }
    return row;
}

static bool is_data(Row row) {
    return row.count > 0 && row.labels <= 1 && row.numbers + row.labels == row.count;
}

/* The one that makes a row of data of the line, or 0. */
static char separator_of(Span line, const TableHints *hints) {
    for (const char *separator = "\t;| ,"; *separator != '\0'; separator++) {
        bool is_possible = *separator == ',' ? hints->decimal != ',' || *span_trim(line).start == '"'
                                             : has_outside_quotes(span_trim(line), *separator);
        /* In "1, 2" the space only follows the comma, and in "2024-05-01 07:00" it is within the cell. */
        bool is_idle_space =
            *separator == ' ' &&
            (memmem(line.start, (size_t)span_length(line), ", ", 2) != NULL ||
             memmem(line.start, (size_t)span_length(line), " ,", 2) != NULL || cell_unit(line) > UNIT_PLAIN);
        if (is_possible && !is_idle_space && is_data(examine(line, *separator, hints))) {
            return *separator;
        }
    }
    return is_data(examine(line, ';', hints)) ? ';' : 0;
}

/* "N" may be a heading, and "May 2024" a title. They are data if the next line is like them. */
static bool is_title(Lines lines, char separator, const TableHints *hints) {
    Row row = examine(lines.line, separator, hints);
    Unit unit = cell_unit(row.first);
    if (row.labels == 0 || unit == UNIT_DEGREES || unit == UNIT_RADIANS || !lines_next(&lines)) {
        return false;
    }
    Row next = examine(lines.line, separator, hints);
    return next.count != row.count ||
           (next.labels == 0 && next.missing == 0 && cell_unit(next.first) != unit &&
            heading_of(next.first) != HEADING_TOTAL && heading_of(next.first) != HEADING_CALM);
}

/* Whether a line above the data is a row of it with a fault, and not a title or a header. */
static bool is_faulty_row(Span line, Span next, char separator, const TableHints *hints) {
    Row row = examine(line, separator, hints);
    Row data = examine(next, separator, hints);
    if (span_length(row.first) == 0 || row.missing > 0) {
        return span_length(row.first) > 0;
    }
    if (row.count != data.count) {
        return false;
    }
    bool begins_as_number = strchr("0123456789-+.", *row.first.start) != NULL;
    bool is_bound = cell_begins_with(row.first, "< > ~ \u2264 \u2265");
    return is_bound || (begins_as_number && (row.count > 1 || !has_outside_quotes(span_trim(line), ' '))) ||
           (row.numbers > 0 && separator != ' ') ||
           (row.labels == 1 && cell_unit(row.first) == cell_unit(data.first) && data.labels == 1);
}

/* As ",hours,hours,hours" under a header of as many cells. */
static bool repeats_a_unit(Span line, Span header, char separator) {
    size_t count = cells_count(line, separator);
    Span unit = cell_at(line, separator, count - 1);
    size_t repeats = 0;
    Span cell;
    for (Cells cells = cells_of(line, separator); cells_next(&cells, &cell);) {
        repeats += span_length(cell) == span_length(unit) &&
                   memcmp(cell.start, unit.start, (size_t)span_length(unit)) == 0;
    }
    return count > 2 && repeats + 1 >= count && cells_count(header, separator) == count;
}

/* The data begins with the faulty rows just above its first sound one, so that they are reported. */
static void find_header(const char *text, const Lines *sound, const TableHints *hints, Dialect *dialect) {
    for (Lines lines = {.rest = text}; lines_next(&lines) && lines.number < sound->number;) {
        if (!is_faulty_row(lines.line, sound->line, dialect->separator, hints)) {
            bool is_units = repeats_a_unit(lines.line, dialect->header, dialect->separator);
            dialect->header = is_units ? dialect->header : lines.line;
            dialect->data = lines;
        }
    }
}

/* For tables of numbers, where a row may have a name or one labelled position. */
static bool find_numbers(const char *text, const TableHints *hints, Dialect *dialect) {
    *dialect = (Dialect){.header = {text, text}, .data = {.rest = text}};
    for (Lines lines = dialect->data; lines_next(&lines);) {
        char separator = separator_of(lines.line, hints);
        /* A spreadsheet or pandas leaves the corner above the row names empty. */
        bool is_corner =
            separator != 0 && hints->has_labels && span_length(cell_at(lines.line, separator, 0)) == 0;
        if (separator != 0 && !is_corner && !is_title(lines, separator, hints)) {
            dialect->separator = separator;
            find_header(text, &lines, hints, dialect);
            return true;
        }
    }
    return false;
}

static GyreStatus find_data(const char *text, const TableHints *hints, Dialect *dialect, GyreError *error) {
    Dialect mixed;
    Evidence evidence = mixed_detect(text, hints, &mixed);
    if (evidence == EVIDENCE_STRONG || !find_numbers(text, hints, dialect)) {
        *dialect = mixed;
        if (evidence != EVIDENCE_NONE) {
            return GYRE_OK;
        }
        Lines lines = {.rest = text};
        if (!lines_next(&lines)) {
            return FAIL(error, GYRE_ERROR_FORMAT,
                        "'%s' is empty; write one mass, or a position and a mass, on each line", hints->name);
        }
        /* The first line may be a header, so the second is the first that must be data. */
        Lines second = lines;
        lines = lines_next(&second) ? second : lines;
        return FAIL_AT(error, hints, &lines,
                       "'%.*s' is not a number, and no line has numbers only; write one mass, or a position "
                       "and a mass, on each line",
                       SHOWN(lines.line));
    }
    return GYRE_OK;
}

/* "0,25" is position 0 and mass 25, or a quarter. Whether anything speaks for the second reading. */
static bool commas_may_be_decimal(const Dialect *dialect, const TableHints *hints, Lines *where) {
    Lines lines = dialect->data;
    size_t rows = 0;
    size_t with_comma = 0;
    bool has_leading_zero = false;
    bool at_one_place = true;
    double first_position = NAN;
    while (lines_next(&lines)) {
        Span line = span_trim(lines.line);
        const char *comma = memchr(line.start, ',', (size_t)span_length(line));
        if (line.start + strspn(line.start, "0123456789,") < line.end || !cell_is_number(line) ||
            (comma != NULL &&
             (comma + 1 == line.end || memchr(comma + 1, ',', (size_t)(line.end - comma - 1)) != NULL))) {
            return false;
        }
        rows++;
        if (comma != NULL) {
            *where = with_comma++ == 0 ? lines : *where;
            double position =
                fmod(cell_number((Span){line.start, comma}, '.'), hints->period > 0 ? hints->period : 1);
            first_position = isnan(first_position) ? position : first_position;
            at_one_place &= position == first_position;
            has_leading_zero |= comma[1] == '0' && comma + 2 < line.end;
        }
    }
    Span header = span_trim(dialect->header);
    bool names_one_column =
        span_length(header) > 0 &&
        (hints->are_samples ||
         (!has_outside_quotes(header, ' ') && cell_begins_with(header, "mass count weight freq value")));
    return with_comma > 0 && !has_outside_quotes(header, ',') &&
           (with_comma < rows || has_leading_zero || (at_one_place && rows > 1) || names_one_column);
}

static GyreStatus choose_decimal(Dialect *dialect, const TableHints *hints, GyreError *error) {
    Lines firsts[MARK_COMMA_OR_THOUSANDS + 1] = {{0}};
    for (Lines lines = dialect->data; lines_next(&lines);) {
        Span cell;
        for (Cells cells = cells_of(lines.line, dialect->separator); cells_next(&cells, &cell);) {
            Mark mark = cell_mark(cell);
            if (firsts[mark].number == 0 && cell_is_number(cell)) {
                firsts[mark] = (Lines){.number = lines.number, .line = cell};
            }
        }
    }
    bool has_point = firsts[MARK_POINT].number > 0;
    bool has_comma = firsts[MARK_COMMA].number > 0;
    dialect->decimal = has_comma && !has_point ? ',' : '.';
    const Lines *doubtful = has_point && has_comma   ? &firsts[MARK_COMMA]
                            : has_point || has_comma ? NULL
                                                     : &firsts[MARK_COMMA_OR_THOUSANDS];
    if (doubtful != NULL && doubtful->number > 0) {
        return FAIL_AT(error, hints, doubtful,
                       "'%.*s' is ambiguous: its comma may be a decimal mark or not; say which with "
                       "--decimal comma or --decimal point",
                       SHOWN(doubtful->line));
    }
    return GYRE_OK;
}

GyreStatus dialect_detect(const char *text, const TableHints *hints, Dialect *dialect, GyreError *error) {
    GyreStatus status = find_data(text, hints, dialect, error);
    dialect->decimal = hints->decimal;
    if (status != GYRE_OK || hints->decimal != 0) {
        return status;
    }
    Lines where = {0};
    if (dialect->separator == ',' && !hints->has_labels && hints->weights == NULL &&
        commas_may_be_decimal(dialect, hints, &where)) {
        return FAIL_AT(error, hints, &where,
                       "'%.*s' is ambiguous: one number with a decimal comma, or a position and a mass; say "
                       "which with --decimal comma or --decimal point, and check --period",
                       SHOWN(span_trim(where.line)));
    }
    return choose_decimal(dialect, hints, error);
}
