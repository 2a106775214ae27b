#include "cli/tables/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 400 };

/* With the no-break, narrow no-break, thin and zero-width ones. */
static const char *const SPACES[] = {" ", "\t", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89", "\xe2\x80\x8b",
                                     NULL};
static const char *const SIGNS[] = {"%", "\xc2\xb0", "\xb0", NULL};

static int match_at_start(Span span, const char *const *texts) {
    for (; span.start < span.end && *texts != NULL; texts++) {
        if (**texts != *span.start) {
            continue;
        }
        int length = (int)strlen(*texts);
        if (length <= span_length(span) && memcmp(span.start, *texts, (size_t)length) == 0) {
            return length;
        }
    }
    return 0;
}

static int match_at_end(Span span, const char *const *texts) {
    for (; *texts != NULL; texts++) {
        int length = (int)strlen(*texts);
        if (length <= span_length(span) && memcmp(span.end - length, *texts, (size_t)length) == 0) {
            return length;
        }
    }
    return 0;
}

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

Span span_trim(Span span) {
    for (int length;
         span.start < span.end && !is_digit(*span.start) && (length = match_at_start(span, SPACES)) > 0;) {
        span.start += length;
    }
    for (int length;
         span.start < span.end && !is_digit(span.end[-1]) && (length = match_at_end(span, SPACES)) > 0;) {
        span.end -= length;
    }
    return span;
}

Cells cells_of(Span line, char separator) {
    for (const char *end = NULL; end != line.end;) {
        end = line.end;
        line.end = span_trim(line).end;
        line.end -= line.end > line.start && line.end[-1] == separator;
        bool ends_with_quotes = span_length(line) >= 2 && memcmp(line.end - 2, "\"\"", 2) == 0;
        line.end -= ends_with_quotes && (span_length(line) == 2 || line.end[-3] == separator) ? 2 : 0;
    }
    return (Cells){line, separator, span_length(span_trim(line)) == 0};
}

bool cells_next(Cells *cells, Span *cell) {
    if (cells->is_done) {
        return false;
    }
    bool by_spaces = cells->separator == ' ';
    const char *start = by_spaces ? span_trim(cells->rest).start : cells->rest.start;
    const char *end = start;
    for (bool is_quoted = false;
         end < cells->rest.end && (is_quoted || !(*end == cells->separator || (by_spaces && *end == '\t')));
         end++) {
        is_quoted ^= is_quote(end, start, is_quoted);
    }
    cells->is_done = end == cells->rest.end;
    cells->rest.start = end + !cells->is_done;

    *cell = span_trim((Span){start, end});
    if (span_length(*cell) >= 2 && (*cell->start == '"' || *cell->start == '\'') &&
        cell->end[-1] == *cell->start) {
        *cell = span_trim((Span){cell->start + 1, cell->end - 1});
    }
    return true;
}

size_t cells_count(Span line, char separator) {
    size_t count = 0;
    Span cell;
    for (Cells cells = cells_of(line, separator); cells_next(&cells, &cell);) {
        count++;
    }
    return count;
}

Span cell_at(Span line, char separator, size_t place) {
    Cells cells = cells_of(line, separator);
    Span cell;
    for (size_t i = 0; cells_next(&cells, &cell); i++) {
        if (i == place) {
            return cell;
        }
    }
    return (Span){line.end, line.end};
}

bool has_outside_quotes(Span line, char wanted) {
    bool is_quoted = false;
    for (const char *place = line.start; place < line.end; place++) {
        is_quoted ^= is_quote(place, line.start, is_quoted);
        if (*place == wanted && !is_quoted) {
            return true;
        }
    }
    return false;
}

static const char *skip_digits(const char *text, const char *end) {
    while (text < end && is_digit(*text)) {
        text++;
    }
    return text;
}

Mark cell_mark(Span cell) {
    const char *last = NULL;
    int marks = 0;
    bool is_mixed = false;
    for (const char *place = cell.start; place < cell.end; place++) {
        if (*place == '.' || *place == ',') {
            is_mixed |= last != NULL && *last != *place;
            last = place;
            marks++;
        }
    }
    if (last == NULL) {
        return MARK_NONE;
    }
    bool is_point = (*last == '.') == (marks == 1 || is_mixed);
    const char *first = cell.start + (*cell.start == '-' || *cell.start == '+');
    bool may_group = marks == 1 && last > first && last - first <= 3 && *first != '0' &&
                     cell.end - last == 4 && skip_digits(last + 1, cell.end) == cell.end;
    return may_group  ? (is_point ? MARK_POINT_OR_THOUSANDS : MARK_COMMA_OR_THOUSANDS)
           : is_point ? MARK_POINT
                      : MARK_COMMA;
}

/* Spells it as strtod wants it. False if it has anything that no number has. */
static bool normalise(Span cell, char decimal, char *text) {
    static const char *const minus[] = {"\xe2\x88\x92", NULL};
    static const char *const apostrophes[] = {"'", "\xe2\x80\x99", NULL};
    bool in_whole_part = true;
    int run = 0;
    for (const char *place = cell.start; place < cell.end;) {
        Span rest = {place, cell.end};
        int grouping = is_digit(*place) ? 0
                       : *place == ('.' + ',' - decimal)
                           ? 1
                           : match_at_start(rest, SPACES) + match_at_start(rest, apostrophes);
        if (grouping > 0) {
            place += grouping;
            if (!in_whole_part || run == 0 || run > 3 || skip_digits(place, cell.end) != place + 3) {
                return false;
            }
            run = 0;
        } else if (!is_digit(*place) && match_at_start(rest, minus) > 0) {
            *text++ = '-';
            place += strlen(minus[0]);
        } else if (is_digit(*place) || *place == decimal || strchr("+-eE:", *place) != NULL) {
            in_whole_part &= is_digit(*place) || *place == '-' || *place == '+';
            run += is_digit(*place);
            *text++ = *place == decimal ? '.' : *place;
            place++;
        } else {
            return false;
        }
    }
    *text = '\0';
    return true;
}

double cell_number(Span cell, char decimal) {
    if (span_length(cell) > 0 && !is_digit(cell.end[-1])) {
        cell = span_trim((Span){cell.start, cell.end - match_at_end(cell, SIGNS)});
    }
    char text[LONGEST_NUMBER + 1];
    if (span_length(cell) > LONGEST_NUMBER || !normalise(cell, decimal, text)) {
        return NAN;
    }
    char *end = text;
    double number = strtod(text, &end);
    for (int part = 1; part <= 2 && end != text && *end == ':' && is_digit(end[1]); part++) {
        double sixtieths = strtod(end + 1, &end);
        number += sixtieths < 60 ? copysign(sixtieths / pow(60, part), number) : NAN;
    }
    return end != text && *end == '\0' && isfinite(number) ? number : NAN;
}

bool cell_is_number(Span cell) {
    return !isnan(cell_number(cell, '.')) || !isnan(cell_number(cell, ','));
}

static bool match_word(Span cell, const char *words, bool whole) {
    while (*words != '\0') {
        int length = (int)strcspn(words, " ");
        if ((whole ? length == span_length(cell) : length <= span_length(cell)) &&
            strncasecmp(cell.start, words, (size_t)length) == 0) {
            return true;
        }
        words += length + (words[length] == ' ');
    }
    return false;
}

bool cell_is_missing_value(Span cell) {
    return match_word(
        cell,
        "nan -nan na n/a #n/a null none inf -inf +inf infinity - . ? #div/0! #value! #ref! #num! #name?",
        true);
}

bool cell_is_one_of(Span cell, const char *words) {
    return match_word(cell, words, true);
}

bool cell_begins_with(Span cell, const char *words) {
    return match_word(cell, words, false);
}
