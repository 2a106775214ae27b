/* Works out how a table of numbers was written: its separator, its decimal mark, and where its data begins.
 */
#ifndef GYRE_CLI_TABLES_DIALECT_H
#define GYRE_CLI_TABLES_DIALECT_H

#include "base/error.h"
#include "cli/tables/lines.h"

typedef struct {
    const char *name; /* of the file, for messages */
    char decimal;     /* '.' or ',' if the user has said which, else 0 */
    bool has_labels;  /* a row may begin with a name */
    bool are_samples;
    double period;                        /* 0 if the user has not said */
    const char *column, *weights, *group; /* the user's choice of columns, by name or number; or NULL */

    /* NULL unless the user has said. */
    const char *header; /* "yes" or "no": whether the first row holds positions */
    const char *names;  /* likewise, whether the first column names the rows */
    const char *dates;  /* "dmy" or "mdy" */
} TableHints;

static inline bool hints_choose_columns(const TableHints *hints) {
    return hints->are_samples || hints->column != NULL || hints->weights != NULL || hints->group != NULL;
}

typedef struct {
    char separator; /* as in Cells */
    char decimal;
    Span header; /* the last line before the data; empty if there is none */
    Lines data;  /* just before its first row */
} Dialect;

GyreStatus dialect_detect(const char *text, const TableHints *hints, Dialect *dialect, GyreError *error);

#define FAIL_AT(error, hints, lines, format, ...)                                                            \
    FAIL(error, GYRE_ERROR_FORMAT, "'%s', line %zu: " format, (hints)->name, (lines)->number, __VA_ARGS__)

/* The arguments of "%.*s", cut short. */
#define SHOWN(span) (span_length(span) < 40 ? span_length(span) : 40), (span).start

#endif
