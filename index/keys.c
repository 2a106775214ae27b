#include "index/keys.h"

#include "base/error.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>

enum { LONGEST_NAME = 1000, MOST_DATA_BYTES = 64 << 10 };

static bool is_utf8(const char *text) {
    uint32_t character = 0;
    int length = 1;
    for (; *text != '\0' && length > 0; text += length) {
        length = utf8_decode(text, &character);
    }
    return length > 0;
}

static char *write_escaped(char *end, const char *name) {
    for (; *name != '\0'; name++) {
        end += strchr("%#/", *name) != NULL ? sprintf(end, "%%%02X", *name) : sprintf(end, "%c", *name);
    }
    return end;
}

GyreStatus key_label(const char *key, const char *view, char **label, GyreError *error) {
    *label = NULL;
    view = view != NULL ? view : "";
    if (key == NULL || *key == '\0' || strlen(key) > LONGEST_NAME || strlen(view) > LONGEST_NAME ||
        !is_utf8(key) || !is_utf8(view)) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "'%.60s' cannot be a key, or '%.60s' its view; use 1 to %d bytes of UTF-8",
                    key != NULL ? key : "", view, LONGEST_NAME);
    }
    *label = malloc(sizeof "key:#" + 3 * (strlen(key) + strlen(view)));
    if (*label == NULL) {
        return FAIL_MEMORY(error);
    }
    write_escaped(stpcpy(write_escaped(stpcpy(*label, "key:"), key), *view != '\0' ? "#" : ""), view);
    return GYRE_OK;
}

static char *unescaped(const char *text, size_t length) {
    char *name = strndup(text, length);
    char *end = name;
    for (const char *next = name; name != NULL && *next != '\0'; end++) {
        bool is_escape = next[0] == '%' && next[1] != '\0' && next[2] != '\0';
        *end = (char)(is_escape ? strtol((const char[]){next[1], next[2], 0}, NULL, 16) : *next);
        next += is_escape ? 3 : 1;
    }
    if (name != NULL) {
        *end = '\0';
    }
    return name;
}

static bool copy_unless_empty(const char *text, char **copy) {
    *copy = *text != '\0' ? strdup(text) : NULL;
    return *text == '\0' || *copy != NULL;
}

/* In SQL, the part of the label ?1 that all views of its key share. */
#define OF_KEY "substr(?1, 1, instr(?1 || '#', '#') - 1)"

GyreStatus keys_load(Database *database, const char *label, KeyRecord *record, GyreError *error) {
    size_t length = key_label_length(label);
    const char *view = label + length + (label[length] == '#');
    *record = (KeyRecord){strdup(label), unescaped(label + strlen("key:"), length - strlen("key:")),
                          unescaped(view, strlen(view)), NULL, NULL};
    Rows rows = database_select(database,
                                "SELECT data, source, data IS NULL OR json_valid(data) FROM (SELECT"
                                " (SELECT data FROM key_data WHERE label = " OF_KEY ") AS data,"
                                " (SELECT path FROM key_sources WHERE label = ?1) AS source)",
                                VALUES(TEXT(label)));
    GyreStatus status =
        record->label != NULL && record->key != NULL && record->view != NULL ? GYRE_OK : FAIL_MEMORY(error);
    if (status == GYRE_OK && rows_next(&rows)) {
        status = rows_integer(&rows, 2) == 0 ? FAIL_DAMAGED(database, "the data of a key", error)
                 : copy_unless_empty(rows_text(&rows, 0), &record->data) &&
                         copy_unless_empty(rows_text(&rows, 1), &record->source)
                     ? GYRE_OK
                     : FAIL_MEMORY(error);
    }
    return rows_end(&rows, status, error);
}

void key_record_free(KeyRecord *record) {
    free(record->label);
    free(record->key);
    free(record->view);
    free(record->data);
    free(record->source);
    *record = (KeyRecord){0};
}

/* '$' is the character after '#'. */
#define IS_VIEW "(path = " OF_KEY " OR path > " OF_KEY " || '#' AND path < " OF_KEY " || '$')"

GyreStatus keys_views(Database *database, const char *label, FileList *files, GyreError *error) {
    return files_collect(
        database_select(database, "SELECT * FROM files WHERE " IS_VIEW " ORDER BY path", VALUES(TEXT(label))),
        files, error);
}

GyreStatus keys_check_data(Database *database, const char *key, const char *data, GyreError *error) {
    if (strlen(data) > MOST_DATA_BYTES) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "the data of key '%.200s' are over the limit of 64 KiB; keep the rest elsewhere", key);
    }
    int64_t is_valid = 0;
    GyreStatus status =
        database_integer(database, "SELECT json_valid(?)", VALUES(TEXT(data)), &is_valid, error);
    return status == GYRE_OK && (is_valid == 0 || !is_utf8(data))
               ? FAIL(error, GYRE_ERROR_ARGUMENT,
                      "the data of key '%.200s' are not JSON in UTF-8; put a text in double quotes", key)
               : status;
}

GyreStatus keys_set_data(Database *database, const char *label, const char *data, GyreError *error) {
    return database_run(database, "REPLACE INTO key_data VALUES (" OF_KEY ", json(?2))",
                        VALUES(TEXT(label), TEXT(data)), error);
}

GyreStatus keys_set_source(Database *database, const char *label, const char *source, GyreError *error) {
    return source != NULL ? database_run(database, "REPLACE INTO key_sources VALUES (?, ?)",
                                         VALUES(TEXT(label), TEXT(source)), error)
                          : database_run(database, "DELETE FROM key_sources WHERE label = ?",
                                         VALUES(TEXT(label)), error);
}

GyreStatus keys_remove(Database *database, const char *label, GyreError *error) {
    GyreStatus status = files_remove(database, label, error);
    status = status == GYRE_OK ? keys_set_source(database, label, NULL, error) : status;
    return status == GYRE_OK ? database_run(database,
                                            "DELETE FROM key_data WHERE label = " OF_KEY
                                            " AND NOT EXISTS (SELECT 1 FROM files WHERE " IS_VIEW ")",
                                            VALUES(TEXT(label)), error)
                             : status;
}
