#include "cli/tables/mixed.h"

#include "cli/tables/headings.h"
#include "cli/tables/position.h"

#include <string.h>

/* With the wrong separator no line has a value, so the search for SURVEYED_LINES of them needs an end. */
enum { SURVEYED_LINES = 100, SEARCHED_LINES = 5000, LONGEST_PREAMBLE = 20 };

static size_t width_of(Span line, char separator) {
    bool is_one_position = separator == ' ' && cell_unit(line) > UNIT_PLAIN;
    return is_one_position ? 1 : cells_count(line, separator);
}

/* The commonest number of cells in the lines that have a number or a position, and of two the larger. */
static size_t usual_width(const char *text, char separator) {
    size_t widths[SURVEYED_LINES];
    size_t count = 0;
    for (Lines lines = {.rest = text};
         count < SURVEYED_LINES && lines.number < SEARCHED_LINES && lines_next(&lines);) {
        bool has_value = false;
        Span cell;
        for (Cells cells = cells_of(lines.line, separator); !has_value && cells_next(&cells, &cell);) {
            has_value = cell_unit(cell) != UNIT_NONE;
        }
        if (has_value || cell_unit(lines.line) != UNIT_NONE) {
            widths[count++] = width_of(lines.line, separator);
        }
    }
    size_t usual = 0;
    size_t most_votes = 0;
    for (size_t i = 0; i < count; i++) {
        size_t votes = 0;
        for (size_t k = 0; k < count; k++) {
            votes += widths[k] == widths[i];
        }
        if (votes > most_votes || (votes == most_votes && widths[i] > usual)) {
            usual = widths[i];
            most_votes = votes;
        }
    }
    return usual;
}

typedef struct {
    bool has_data, names_angles, names_times, names_choice;
} Survey;

/* A cell such as "Jan" is data if the one below it is of its kind, and else a heading. */
static Survey survey_line(Lines lines, char separator, const TableHints *hints) {
    Survey survey = {0};
    Cells cells = cells_of(lines.line, separator);
    bool is_last = !lines_next(&lines);
    Cells below = cells_of(lines.line, separator);
    for (Span cell, lower; cells_next(&cells, &cell);) {
        Unit unit = cell_unit(cell);
        bool is_continued = is_last || (cells_next(&below, &lower) && cell_unit(lower) == unit);
        survey.has_data |=
            cell_is_number(cell) || cell_is_missing_value(cell) || (unit != UNIT_NONE && is_continued);
        survey.names_angles |= unit == UNIT_NONE && heading_of(cell) == HEADING_ANGLE;
        survey.names_times |= unit == UNIT_NONE && heading_of(cell) == HEADING_TIME;
        survey.names_choice |= !cell_is_number(cell) &&
                               (cell_is_named(cell, hints->column) || cell_is_named(cell, hints->weights) ||
                                cell_is_named(cell, hints->group));
    }
    return survey;
}

/* The header is the first line of full width, unless a later one names a column of positions. Returns whether
 * it does so. */
static bool find_header(const char *text, size_t width, const TableHints *hints, Dialect *dialect) {
    size_t full_lines = 0;
    for (Lines lines = {.rest = text}; full_lines < LONGEST_PREAMBLE && lines_next(&lines);) {
        size_t count = width_of(lines.line, dialect->separator);
        Survey survey = survey_line(lines, dialect->separator, hints);
        bool is_full = dialect->separator == ' ' ? count == width : count >= width;
        bool is_named = is_full && (survey.names_choice || (survey.names_angles && full_lines == 0) ||
                                    ((survey.names_angles || survey.names_times) && !survey.has_data));
        if (is_named || (full_lines == 0 && !(is_full && survey.has_data))) {
            dialect->header = lines.line;
            dialect->data = lines;
        }
        if (is_named) {
            return true;
        }
        full_lines += is_full;
    }
    return false;
}

Evidence mixed_detect(const char *text, const TableHints *hints, Dialect *dialect) {
    *dialect = (Dialect){.header = {text, text}, .data = {.rest = text}};
    for (const char *separator = "\t;|, "; *separator != '\0'; separator++) {
        bool is_possible = *separator != ',' || hints->decimal != ',' || strchr(text, '"') != NULL;
        size_t width = is_possible ? usual_width(text, *separator) : 0;
        if (width > 1) {
            dialect->separator = *separator;
            bool is_named = find_header(text, width, hints, dialect);
            Lines rest = dialect->data;
            return !lines_next(&rest) ? EVIDENCE_NONE
                   : hints_choose_columns(hints) || (is_named && width > 2 && *separator != ' ')
                       ? EVIDENCE_STRONG
                       : EVIDENCE_WEAK;
        }
    }
    return EVIDENCE_NONE;
}
