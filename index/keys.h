/* Images under the caller's keys. Each is a row of `files` whose path is a label: "key:", the key, and for
 * any but the main view "#" and its name. A label is no absolute path, so it lies in no folder that is
 * walked, forgotten or tidied. */
#ifndef GYRE_INDEX_KEYS_H
#define GYRE_INDEX_KEYS_H

#include "index/files.h"

#include <string.h>

static inline bool is_key_label(const char *path) {
    return strncmp(path, "key:", strlen("key:")) == 0;
}

/* `view` may be NULL. The caller frees the label. */
GyreStatus key_label(const char *key, const char *view, char **label, GyreError *error);

/* The length of the part of a label that all views of its key share. */
static inline size_t key_label_length(const char *label) {
    return strcspn(label, "#");
}

typedef struct {
    char *label, *key, *view;
    char *data, *source; /* or NULL */
} KeyRecord;

/* Free it also after a failure. */
GyreStatus keys_load(Database *database, const char *label, KeyRecord *record, GyreError *error);
void key_record_free(KeyRecord *record);

/* Appends the views of the label's key. */
GyreStatus keys_views(Database *database, const char *label, FileList *files, GyreError *error);

GyreStatus keys_check_data(Database *database, const char *key, const char *data, GyreError *error);

/* The data are the key's, and the source is the view's. */
GyreStatus keys_set_data(Database *database, const char *label, const char *data, GyreError *error);
GyreStatus keys_set_source(Database *database, const char *label, const char *source, GyreError *error);

/* One view, and with the last one the key's data. */
GyreStatus keys_remove(Database *database, const char *label, GyreError *error);

#endif
