/* Results as JSON Lines or CSV, through one set of calls. CSV takes no keys, and nothing nested. */
#ifndef GYRE_CLI_OUTPUT_RECORDS_H
#define GYRE_CLI_OUTPUT_RECORDS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_CSV } Format;

typedef struct {
    FILE *out;
    Format format;
    bool needs_comma;
    bool has_ids;
} Records;

/* The server names images by their ids. The commands do not: an id depends on the order of indexing. */
static inline Records records_for_api(FILE *out) {
    return (Records){.out = out, .format = FORMAT_JSON, .has_ids = true};
}

/* CSV's first line; nothing in other formats. */
void records_header(Records *records, const char *columns);

void record_begin(Records *records);
void record_end(Records *records);

/* A key is NULL inside a list. */
void record_path(Records *records, const char *key, const char *path);
void record_text(Records *records, const char *key, const char *text);
void record_integer(Records *records, const char *key, int64_t number);
void record_boolean(Records *records, const char *key, bool value);

/* Only for the API. */
void record_id(Records *records, const char *key, uint64_t image);

/* An item of a list, which is JSON already. */
void record_json(Records *records, const char *json, size_t size);

/* A text that may be NULL, and a JSON value that may. In CSV that is a text too. */
void record_optional_text(Records *records, const char *key, const char *text);
void record_optional_json(Records *records, const char *key, const char *json);

/* To six digits, or to as many as give the same double back. NaN is null. */
void record_number(Records *records, const char *key, double number);
void record_exact(Records *records, const char *key, double number);

/* A list, or null; in CSV, a column for each. */
void record_numbers(Records *records, const char *key, const double *numbers, size_t count);

/* `bracket` is '[' or '{', and then ']' or '}'. */
void record_open(Records *records, const char *key, char bracket);
void record_close(Records *records, char bracket);

#endif
