/* One line of a table cut into cells, and a cell read as a number. */
#ifndef GYRE_CLI_TABLES_CELLS_H
#define GYRE_CLI_TABLES_CELLS_H

#include <stdbool.h>
#include <stddef.h>

/* Part of a text; no NUL ends it. */
typedef struct {
    const char *start, *end;
} Span;

static inline int span_length(Span span) {
    return (int)(span.end - span.start);
}

/* Without spaces of any kind at its ends. */
Span span_trim(Span span);

typedef struct {
    Span rest;
    char separator; /* ' ' stands for any run of spaces and tabs */
    bool is_done;
} Cells;

/* Empty cells at the end of the line are left out. */
Cells cells_of(Span line, char separator);

/* Trimmed, and without its quotes. */
bool cells_next(Cells *cells, Span *cell);

size_t cells_count(Span line, char separator);

/* Empty if the line has no such cell. */
Span cell_at(Span line, char separator, size_t place);

/* Whether this character opens or closes quotes. After a digit, as in 12°30'15", it opens none. */
static inline bool is_quote(const char *place, const char *line_start, bool is_quoted) {
    return *place == '"' && (is_quoted || place == line_start || place[-1] < '0' || place[-1] > '9');
}

bool has_outside_quotes(Span line, char wanted);

/* What a number's spelling says about the decimal mark of its file. */
typedef enum {
    MARK_NONE,
    MARK_POINT,
    MARK_COMMA,
    MARK_POINT_OR_THOUSANDS, /* 1.234 */
    MARK_COMMA_OR_THOUSANDS  /* 1,234 */
} Mark;

Mark cell_mark(Span cell);

/* NaN if it is no finite number. `decimal` is '.' or ','; the other may group thousands. A time such as 13:30
 * is in hours, and a degree or percent sign is passed over. */
double cell_number(Span cell, char decimal);

/* With either decimal mark. */
bool cell_is_number(Span cell);

/* Such as "NaN" or "n/a": no number, but no heading either. */
bool cell_is_missing_value(Span cell);

/* Whether it is, in any case, one of the words of a list such as "total sum". */
bool cell_is_one_of(Span cell, const char *words);

/* Whether it begins, in any case, with one of the words of a list such as "mass count". */
bool cell_begins_with(Span cell, const char *words);

#endif
