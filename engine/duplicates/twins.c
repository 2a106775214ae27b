#include "engine/duplicates/twins.h"

#include "base/error.h"
#include "base/memory.h"
#include "engine/duplicates/folder_context.h"
#include "engine/duplicates/presence.h"

#include <stdlib.h>

static bool are_twins(const OpaqueFile *a, const OpaqueFile *b) {
    return a->is_hashed && b->is_hashed && content_hashes_are_equal(&a->hash, &b->hash);
}

/* For now a record's image is the place of the first opaque file with its bytes. */
static GyreStatus list_records(const Scope *scope, Twins *twins, GyreError *error) {
    const OpaqueFile *files = twins->opaque.items;
    size_t count = twins->opaque.count;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0, first = 0; status == GYRE_OK && i < count; i++) {
        first = are_twins(&files[first], &files[i]) ? first : i;
        if ((first < i || (i + 1 < count && are_twins(&files[i], &files[i + 1]))) &&
            scope_wants_size(scope, &files[i].record)) {
            FileRecord record = {strdup(files[i].record.path), (ImageId)first, files[i].record.stamp};
            status = file_list_append(&twins->records, record, error);
        }
    }
    twins->absent = presence_filter(&twins->records);
    file_list_sort(&twins->records);
    return status;
}

static GyreStatus place_records(const Scope *scope, Twins *twins, GyreError *error) {
    FolderContext folder_context = {.scope = scope, .places = &scope->places};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < twins->records.count; i++) {
        PlacedFile *file = &twins->files[i];
        file->record = &twins->records.items[i];
        status = folder_context_inspect(&folder_context, file->record->path, &file->standing, error);
    }
    folder_context_free(&folder_context);
    return status;
}

GyreStatus twins_gather(Catalog *catalog, const Scope *scope, Twins *twins, GyreError *error) {
    *twins = (Twins){0};
    GyreStatus status = catalog_opaque_files(catalog, &twins->opaque, error);
    status = status == GYRE_OK ? list_records(scope, twins, error) : status;
    twins->files = array_new(twins->records.count, sizeof *twins->files);
    twins->images = array_new_zeroed(twins->records.count, sizeof *twins->images);
    status =
        status == GYRE_OK && (twins->files == NULL || twins->images == NULL) ? FAIL_MEMORY(error) : status;
    status = status == GYRE_OK ? place_records(scope, twins, error) : status;
    twins->count = status == GYRE_OK ? placed_files_settle(twins->files, twins->records.count) : 0;
    for (size_t i = 0; i < twins->count; i++) {
        twins->images[i].hash = twins->opaque.items[twins->files[i].record->image].hash;
    }
    for (size_t i = 0; i < twins->records.count; i++) {
        twins->records.items[i].image = 0;
    }
    return status;
}

void twins_free(Twins *twins) {
    opaque_free(&twins->opaque);
    file_list_free(&twins->records);
    free(twins->files);
    free(twins->images);
}

GyreStatus twins_find(const OpaqueFiles *opaque, const FileRecord *file, const FileList *strangers,
                      FileRecord *found, ContentHash *hash, GyreError *error) {
    bool is_hashed = false;
    FileRecord best = {0};
    Standing best_standing = {0};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < opaque->count; i++) {
        const OpaqueFile *other = &opaque->items[i];
        FileRecord record = other->record;
        if (record.stamp.size != file->stamp.size || file_list_find(strangers, record.path) != NULL ||
            !presence_confirm(&record) || sightings_are_one_file(&record.stamp, &file->stamp)) {
            continue;
        }
        status = is_hashed ? GYRE_OK : content_hash_file(file->path, UINT64_MAX, hash, &is_hashed, error);
        bool is_twin = is_hashed && other->is_hashed && content_hashes_are_equal(hash, &other->hash);
        if (is_hashed && !other->is_hashed) {
            status = content_hash_check_file(record.path, UINT64_MAX, hash, &is_twin, error);
        }
        Standing standing = standing_of_path(record.path);
        if (is_twin && (best.path == NULL || standing_compare(&standing, &best_standing) < 0)) {
            best = record;
            best_standing = standing;
        }
    }
    if (status != GYRE_OK || best.path == NULL) {
        return status;
    }
    *found = (FileRecord){strdup(best.path), 0, best.stamp};
    return found->path != NULL ? GYRE_OK : FAIL_MEMORY(error);
}
