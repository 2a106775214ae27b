/* The public calls that change images under keys. */
#include "engine/indexing/entries.h"

#include "base/error.h"
#include "base/numbers.h"
#include "base/path.h"
#include "base/pipeline.h"
#include "extract/facts/inspect.h"
#include "index/upkeep.h"

#include <stdlib.h>
#include <time.h>

/* Between rounds the inverted file may catch up. */
enum { ENTRIES_A_ROUND = 1024 };

typedef struct {
    GyreIndex *index;
    const GyreEntry *entries;
    size_t first, count;
} Delivery;

typedef struct {
    GyreStatus status;
    GyreError error;
    ContentHash hash;
    size_t size;
    Analysis analysis;
} Reading;

static void read_entry(void *context, size_t item, void *result) {
    const Delivery *delivery = context;
    const GyreEngine *engine = delivery->index->engine;
    const GyreSource *source = &delivery->entries[delivery->first + item].source;
    Reading *reading = result;
    if (source_is_empty(source)) {
        return;
    }
    ImageFile file = {0};
    GyreStatus status =
        source->path != NULL && store_owns_file(delivery->index->store, source->path)
            ? FAIL(&reading->error, GYRE_ERROR_FORMAT, "it belongs to the index; name an image file")
            : source_read(source, &file, &reading->error);
    if (status == GYRE_OK) {
        reading->hash = content_hash(file.bytes, file.size);
        reading->size = file.size;
        status = analysis_run(engine_extractor(engine), &file, WHOLE_IMAGE, &engine->settings.extract,
                              &reading->analysis, &reading->error);
    }
    reading->status = status == GYRE_OK ? inspect_file(&file, &reading->analysis.decoding,
                                                       &reading->analysis.facts, &reading->error)
                                        : status;
    image_file_free(&file);
}

static void release_reading(void *result) {
    analysis_free(&((Reading *)result)->analysis);
}

/* The time decides a merge. The number stands in for an inode, so that two views never pass for one file. */
static FileStamp stamp_for(const char *label, size_t size) {
    struct stat facts = {.st_size = (off_t)size, .st_ino = (ino_t)checksum(label, strlen(label), 0)};
    clock_gettime(CLOCK_REALTIME, &facts.st_mtim);
    return file_stamp(&facts);
}

static GyreStatus store_image(GyreIndex *index, const GyreEntry *entry, char *label,
                              const FileRecord *earlier, const Reading *reading, GyreError *error) {
    Database *database = index->store->database;
    FileRecord record = {label, 0, stamp_for(label, reading->size)};
    char *source = entry->source.path != NULL ? path_resolve(entry->source.path) : NULL;
    GyreStatus status = entry->source.path != NULL && source == NULL
                            ? FAIL_MEMORY(error)
                            : images_find(database, &reading->hash, &record.image, error);
    if (status == GYRE_OK && record.image == 0) {
        status = images_add(database, &reading->hash, &reading->analysis, &record.image, error);
    }
    status = status == GYRE_OK ? files_put(database, &record, error) : status;
    status = status == GYRE_OK ? keys_set_source(database, label, source, error) : status;
    free(source);
    index->changes.added += earlier == NULL;
    index->changes.updated += earlier != NULL && earlier->image != record.image;
    index->changes.unchanged += earlier != NULL && earlier->image == record.image;
    if (reading->analysis.decoding.is_damaged) {
        observer_warn(&index->engine->observer,
                      "the image of key '%s' is cut short or damaged; indexed the part that decodes",
                      entry->key);
        index->changes.damaged++;
    }
    return status;
}

/* Its data are then the later ones in a merge. */
static GyreStatus touch_views(GyreIndex *index, const char *key, FileList *views, GyreError *error) {
    GyreStatus status =
        views->count > 0 ? GYRE_OK
                         : FAIL(error, GYRE_ERROR_ARGUMENT,
                                "index '%s' has no key '%s'; give an image with it", index->store->name, key);
    for (FileRecord *view = views->items;
         status == GYRE_OK && views->count > 0 && view < views->items + views->count; view++) {
        view->stamp = stamp_for(view->path, (size_t)view->stamp.size);
        status = files_put(index->store->database, view, error);
        index->changes.updated++;
    }
    return status;
}

static GyreStatus store_entry(GyreIndex *index, const GyreEntry *entry, const Reading *reading,
                              GyreError *error) {
    Database *database = index->store->database;
    char *label = NULL;
    FileList views = {0};
    GyreStatus status = key_label(entry->key, entry->view, &label, error);
    status = status == GYRE_OK ? keys_views(database, label, &views, error) : status;
    if (status == GYRE_OK) {
        status = source_is_empty(&entry->source)
                     ? touch_views(index, entry->key, &views, error)
                     : store_image(index, entry, label, file_list_find(&views, label), reading, error);
    }
    status = status == GYRE_OK && entry->data != NULL ? keys_set_data(database, label, entry->data, error)
                                                      : status;
    file_list_free(&views);
    free(label);
    return status;
}

static GyreStatus take_reading(void *context, size_t item, void *result, GyreError *error) {
    const Delivery *delivery = context;
    const Reading *reading = result;
    GyreIndex *index = delivery->index;
    size_t place = delivery->first + item;
    const GyreEntry *entry = &delivery->entries[place];
    GyreStatus status = reading->status == GYRE_OK ? store_entry(index, entry, reading, error) : GYRE_OK;
    if (reading->status != GYRE_OK) {
        GyreError cause;
        error_write(&cause, "cannot read '%s' for key '%s': %s", source_name(&entry->source), entry->key,
                    reading->error.message);
        if (++index->changes.skipped == delivery->count) {
            return FAIL(error, reading->status, "%s", cause.message);
        }
        observer_warn(&index->engine->observer, "%s", cause.message);
    }
    return status == GYRE_OK ? store_step(index->store, "indexing", place + 1, delivery->count, error)
                             : status;
}

static GyreStatus check_entries(Database *database, const GyreEntry *entries, size_t count,
                                GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (const GyreEntry *entry = entries; status == GYRE_OK && entry < entries + count; entry++) {
        char *label = NULL;
        status = key_label(entry->key, entry->view, &label, error);
        status = status == GYRE_OK && entry->data != NULL
                     ? keys_check_data(database, entry->key, entry->data, error)
                     : status;
        free(label);
    }
    return status;
}

/* Callers make such changes one at a time, and must not pay for the whole index with each. */
static GyreStatus end_small_change(GyreIndex *index, GyreStatus status, GyreError *error) {
    return store_end(index->store, status == GYRE_OK ? upkeep_settle_lazily(index->store, error) : status,
                     error);
}

GyreStatus gyre_index_put(GyreIndex *index, const GyreEntry *entries, size_t count, GyreError *error) {
    Delivery delivery = {index, entries, 0, count};
    GyreStatus status = index_begin_change(index, error);
    status = status == GYRE_OK ? check_entries(index->store->database, entries, count, error) : status;
    for (; status == GYRE_OK && delivery.first < count; delivery.first += ENTRIES_A_ROUND) {
        Pipeline pipeline = {min_size(ENTRIES_A_ROUND, count - delivery.first),
                             sizeof(Reading),
                             &delivery,
                             read_entry,
                             take_reading,
                             release_reading};
        status = delivery.first > 0 ? upkeep_catch_up(index->store, error) : GYRE_OK;
        status = status == GYRE_OK ? pipeline_run(&pipeline, index->engine->threads, error) : status;
    }
    return end_small_change(index, status, error);
}

GyreStatus entries_remove(GyreIndex *index, const char *label, bool with_all_views, GyreError *error) {
    FileList views = {0};
    GyreStatus status = keys_views(index->store->database, label, &views, error);
    for (size_t i = 0; status == GYRE_OK && i < views.count; i++) {
        if (with_all_views || strcmp(views.items[i].path, label) == 0) {
            status = keys_remove(index->store->database, views.items[i].path, error);
            index->changes.removed++;
        }
    }
    file_list_free(&views);
    return status;
}

GyreStatus gyre_index_delete(GyreIndex *index, const char *key, const char *view, GyreError *error) {
    char *label = NULL;
    GyreStatus status = index_begin_change(index, error);
    status = status == GYRE_OK ? key_label(key, view, &label, error) : status;
    status = status == GYRE_OK ? entries_remove(index, label, view == NULL, error) : status;
    free(label);
    return end_small_change(index, status, error);
}
