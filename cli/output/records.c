#include "cli/output/records.h"

#include "cli/output/escape.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

void records_header(Records *records, const char *columns) {
    if (records->format == FORMAT_CSV) {
        fprintf(records->out, "%s\n", columns);
    }
}

static void begin_field(Records *records, const char *key) {
    if (records->needs_comma) {
        fputc(',', records->out);
    }
    if (records->format == FORMAT_JSON && key != NULL) {
        fprintf(records->out, "\"%s\":", key);
    }
    records->needs_comma = true;
}

void record_open(Records *records, const char *key, char bracket) {
    if (records->format == FORMAT_JSON) {
        begin_field(records, key);
        fputc(bracket, records->out);
        records->needs_comma = false;
    }
}

void record_close(Records *records, char bracket) {
    if (records->format == FORMAT_JSON) {
        fputc(bracket, records->out);
        records->needs_comma = true;
    }
}

void record_begin(Records *records) {
    records->needs_comma = false;
    record_open(records, NULL, '{');
}

void record_end(Records *records) {
    record_close(records, '}');
    fputc('\n', records->out);
}

static void write_string(Records *records, const char *key, const char *text, const char *guard) {
    begin_field(records, key);
    if (records->format == FORMAT_JSON) {
        write_json_string(records->out, text);
    } else {
        write_csv_field(records->out, text, guard);
    }
}

void record_path(Records *records, const char *key, const char *path) {
    /* With this guard the path still opens. */
    write_string(records, key, path, "./");
}

void record_text(Records *records, const char *key, const char *text) {
    write_string(records, key, text, "'");
}

void record_integer(Records *records, const char *key, int64_t number) {
    begin_field(records, key);
    fprintf(records->out, "%" PRId64, number);
}

void record_boolean(Records *records, const char *key, bool value) {
    begin_field(records, key);
    fputs(value ? "true" : "false", records->out);
}

static void record_null(Records *records, const char *key) {
    begin_field(records, key);
    fputs(records->format == FORMAT_JSON ? "null" : "", records->out);
}

void record_id(Records *records, const char *key, uint64_t image) {
    if (records->has_ids) {
        record_integer(records, key, (int64_t)image);
    }
}

void record_json(Records *records, const char *json, size_t size) {
    begin_field(records, NULL);
    fwrite(json, 1, size, records->out);
}

void record_optional_text(Records *records, const char *key, const char *text) {
    if (text == NULL) {
        record_null(records, key);
    } else {
        record_text(records, key, text);
    }
}

void record_optional_json(Records *records, const char *key, const char *json) {
    if (json == NULL || records->format != FORMAT_JSON) {
        record_optional_text(records, key, json);
    } else {
        begin_field(records, key);
        fputs(json, records->out);
    }
}

static void write_number(Records *records, const char *key, double number, int digits, int most_digits) {
    if (!isfinite(number)) {
        record_null(records, key);
        return;
    }
    char text[32];
    do {
        /* Adding 0 turns -0 into 0. */
        snprintf(text, sizeof text, "%.*g", digits++, number + 0.0);
    } while (digits <= most_digits && strtod(text, NULL) != number);
    begin_field(records, key);
    fputs(text, records->out);
}

void record_number(Records *records, const char *key, double number) {
    write_number(records, key, number, 6, 6);
}

void record_exact(Records *records, const char *key, double number) {
    write_number(records, key, number, 15, 17);
}

void record_numbers(Records *records, const char *key, const double *numbers, size_t count) {
    if (numbers == NULL && records->format == FORMAT_JSON) {
        record_null(records, key);
        return;
    }
    record_open(records, key, '[');
    for (size_t i = 0; i < count; i++) {
        record_exact(records, NULL, numbers != NULL ? numbers[i] : NAN);
    }
    record_close(records, ']');
}
