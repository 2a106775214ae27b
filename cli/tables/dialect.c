#include "cli/tables/dialect.h"

#include <math.h>
#include <string.h>

static Span without_comment(Span line) {
    bool is_quoted = false;
    for (const char *place = line.start; place < line.end; place++) {
        is_quoted ^= *place == '"';
        /* A spreadsheet's #N/A is a value gone missing, not a comment. */
        if (*place == '#' && !is_quoted &&
            !cell_is_missing_value((Span){place, place + strcspn(place, ",;\t\n")})) {
            return (Span){line.start, place};
        }
    }
    return line;
}

/* A cell in quotes may go on over a few lines. */
static const char *end_of_row(const char *start, size_t *line_count) {
    const char *first_end = strchrnul(start, '\n');
    const char *quote = memchr(start, '"', (size_t)(first_end - start));
    if (quote == NULL || *start == '#' || (quote > start && strchr(",;\t", quote[-1]) == NULL)) {
        return first_end;
    }
    bool is_quoted = false;
    for (size_t extra = 0; extra < 8; start++) {
        is_quoted ^= *start == '"';
        if (!is_quoted && (*start == '\n' || *start == '\0')) {
            *line_count += extra;
            return start;
        }
        extra += *start == '\n' ? 1 : *start == '\0' ? 8 : 0;
    }
    return first_end;
}

bool lines_next(Lines *lines) {
    while (*lines->rest != '\0') {
        const char *end = end_of_row(lines->rest, &lines->number);
        lines->line = without_comment((Span){lines->rest, end});
        lines->rest = end + (*end == '\n');
        lines->number++;
        Span bare = span_trim(lines->line);
        bool is_empty = bare.start + strspn(bare.start, ",;|\t \"") >= bare.end;
        if (!is_empty && *bare.start != '%' && strncmp(bare.start, "//", 2) != 0) {
            return true;
        }
    }
    return false;
}

typedef struct {
    size_t count, numbers, missing;
    Span first;
} Row;

/* Counts leave out a label. */
static Row examine(Span line, char separator, const TableHints *hints) {
    Row row = {.first = {line.start, line.start}};
    Cells cells = cells_of(line, separator);
    Span cell;
    for (bool is_first = true; cells_next(&cells, &cell); is_first = false) {
        bool is_number = cell_is_number(cell);
        row.first = is_first ? cell : row.first;
        row.count += !(is_first && !is_number && (hints->has_labels || span_length(cell) == 0));
        row.numbers += is_number;
        row.missing += cell_is_missing_value(cell);
    }
    return row;
}

static bool has_outside_quotes(Span line, char wanted) {
    bool is_quoted = false;
    for (const char *place = line.start; place < line.end; place++) {
        is_quoted ^= *place == '"';
        if (*place == wanted && !is_quoted) {
            return true;
        }
    }
    return false;
}

/* The one that makes a row of numbers of the line, or 0. */
static char separator_of(Span line, const TableHints *hints) {
    for (const char *separator = "\t;| ,"; *separator != '\0'; separator++) {
        bool is_possible = *separator == ',' ? hints->decimal != ',' || *span_trim(line).start == '"'
                                             : has_outside_quotes(span_trim(line), *separator);
        Row row = is_possible ? examine(line, *separator, hints) : (Row){0};
        /* In "1, 2" the space only follows the comma. */
        bool is_after_comma =
            *separator == ' ' && (memmem(line.start, (size_t)span_length(line), ", ", 2) != NULL ||
                                  memmem(line.start, (size_t)span_length(line), " ,", 2) != NULL);
        if (row.count > 0 && row.numbers == row.count && !is_after_comma) {
            return *separator;
        }
    }
    Row row = examine(line, ';', hints);
    return row.count > 0 && row.numbers == row.count ? ';' : 0;
}

/* Whether a line just above the data is a row of it with a fault, and not a title or a header. */
static bool is_faulty_row(Span line, Span next, char separator, const TableHints *hints) {
    Row row = examine(line, separator, hints);
    bool begins_as_number = span_length(row.first) > 0 && strchr("0123456789-+.", *row.first.start) != NULL;
    if (row.missing > 0) {
        return true;
    }
    if (row.count != examine(next, separator, hints).count) {
        return false;
    }
    return (begins_as_number && (row.count > 1 || !has_outside_quotes(span_trim(line), ' '))) ||
           (row.numbers > 0 && separator != ' ');
}

static GyreStatus find_data(const char *text, const TableHints *hints, Dialect *dialect, GyreError *error) {
    Lines lines = {.rest = text};
    Lines before_header = lines;
    *dialect = (Dialect){.header = {text, text}, .data = lines};
    while (lines_next(&lines)) {
        dialect->separator = separator_of(lines.line, hints);
        /* A spreadsheet or pandas leaves the corner above the row names empty. */
        bool is_corner = dialect->separator != 0 &&
                         span_length(examine(lines.line, dialect->separator, hints).first) == 0 &&
                         hints->has_labels;
        if (dialect->separator != 0 && !is_corner) {
            if (span_length(dialect->header) > 0 &&
                span_length(examine(dialect->header, dialect->separator, hints).first) > 0 &&
                is_faulty_row(dialect->header, lines.line, dialect->separator, hints)) {
                dialect->data = before_header;
                dialect->header.end = dialect->header.start;
            }
            return GYRE_OK;
        }
        before_header = dialect->data;
        dialect->header = lines.line;
        dialect->data = lines;
    }
    if (span_length(dialect->header) == 0) {
        return FAIL(error, GYRE_ERROR_FORMAT,
                    "'%s' is empty; write one mass, or a position and a mass, on each line", hints->name);
    }
    return FAIL_AT(error, hints, &dialect->data,
                   "'%.*s' is not a number, and no line has numbers only; write one mass, or a "
                   "position and a mass, on each line",
                   SHOWN(dialect->header));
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
            double position = fmod(cell_number((Span){line.start, comma}, '.'), hints->period);
            first_position = isnan(first_position) ? position : first_position;
            at_one_place &= position == first_position;
            has_leading_zero |= comma[1] == '0' && comma + 2 < line.end;
        }
    }
    Span header = span_trim(dialect->header);
    bool names_one_column = span_length(header) > 0 && !has_outside_quotes(header, ' ') &&
                            cell_begins_with(header, "mass count weight freq value");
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
    if (dialect->separator == ',' && !hints->has_labels && commas_may_be_decimal(dialect, hints, &where)) {
        return FAIL_AT(error, hints, &where,
                       "'%.*s' is ambiguous: one number with a decimal comma, or a position and a mass; say "
                       "which with --decimal comma or --decimal point, and check --period",
                       SHOWN(span_trim(where.line)));
    }
    return choose_decimal(dialect, hints, error);
}
