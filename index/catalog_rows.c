#include "index/catalog_parts.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/path.h"
#include "index/details.h"
#include "index/feature_rows.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

GyreStatus catalog_record(Catalog *catalog, ImageId image, const ImageRecord **result, GyreError *error) {
    *result = catalog->records[image];
    if (*result != NULL) {
        return GYRE_OK;
    }
    ImageRecord *record = malloc(sizeof *record);
    if (record == NULL) {
        return FAIL_MEMORY(error);
    }
    ImageId own_number = image;
    Readers *readers = catalog_locate(catalog, &own_number)->readers;
    Database *database = readers_take(readers);
    GyreStatus status = images_record(database, own_number, record, error);
    readers_give_back(readers, database);

    ImageRecord *none = NULL;
    if (status != GYRE_OK || !atomic_compare_exchange_strong(&catalog->records[image], &none, record)) {
        free(record);
    }
    *result = catalog->records[image];
    return status;
}

GyreStatus catalog_features(Catalog *catalog, ImageId image, FeatureKind kind, Features *features,
                            GyreError *error) {
    ImageId own_number = image;
    Readers *readers = catalog_locate(catalog, &own_number)->readers;
    Database *database = readers_take(readers);
    GyreStatus status = feature_rows_get(database, own_number, kind, features, error);
    readers_give_back(readers, database);
    return status;
}

GyreStatus catalog_facts(Catalog *catalog, ImageId image, Facts *facts, GyreError *error) {
    ImageId own_number = image;
    Readers *readers = catalog_locate(catalog, &own_number)->readers;
    Database *database = readers_take(readers);
    GyreStatus status = details_facts(database, own_number, facts, error);
    readers_give_back(readers, database);
    return status;
}

GyreStatus catalog_thumbnail(Catalog *catalog, ImageId image, uint8_t **bytes, size_t *size,
                             GyreError *error) {
    ImageId own_number = image;
    Readers *readers = catalog_locate(catalog, &own_number)->readers;
    Database *database = readers_take(readers);
    GyreStatus status = images_thumbnail(database, own_number, bytes, size, error);
    readers_give_back(readers, database);
    return status;
}

GyreStatus catalog_picture(Catalog *catalog, ImageId image, Picture *picture, GyreError *error) {
    uint8_t *bytes;
    size_t size;
    *picture = (Picture){0};
    GyreStatus status = catalog_thumbnail(catalog, image, &bytes, &size, error);
    if (status == GYRE_OK) {
        status = thumbnail_decode(bytes, size, picture, error);
    }
    free(bytes);
    return status;
}

GyreStatus catalog_places(Catalog *catalog, Places *places, GyreError *error) {
    const Part *part = catalog->parts[0];
    Database *database = readers_take(part->readers);
    GyreStatus status = places_load(database, &part->relocation, places, error);
    readers_give_back(part->readers, database);
    return status;
}

GyreStatus catalog_decisions(Catalog *catalog, Decisions *decisions, GyreError *error) {
    const Part *part = catalog->parts[0];
    Database *database = readers_take(part->readers);
    GyreStatus status = decisions_load(database, &part->relocation, decisions, error);
    readers_give_back(part->readers, database);
    return status;
}

GyreStatus catalog_opaque_files(Catalog *catalog, OpaqueFiles *files, GyreError *error) {
    *files = (OpaqueFiles){0};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < catalog->indexes[0].stores.count; i++) {
        const Part *part = catalog->parts[i];
        Database *database = readers_take(part->readers);
        status = opaque_append_all(database, &part->relocation, files, error);
        readers_give_back(part->readers, database);
    }
    opaque_sort(files);
    return status;
}

/* Gives the files from `first` on their present paths, and their images the catalog's numbers. */
static GyreStatus adopt_files(const Part *part, FileList *files, size_t first, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (FileRecord *file = files->items + first; status == GYRE_OK && first < files->count;
         first++, file++) {
        file->image = part_image(part, file->image);
        status = file->image != 0 ? relocation_follow(&part->relocation, &file->path, error)
                                  : FAIL_DAMAGED(part->store->database, "a file has no image", error);
    }
    return status;
}

GyreStatus catalog_files(Catalog *catalog, ImageId image, FileList *files, GyreError *error) {
    size_t first = files->count;
    const Part *part = catalog_locate(catalog, &image);
    Database *database = readers_take(part->readers);
    GyreStatus status = files_of_image(database, image, INT64_MAX, files, error);
    readers_give_back(part->readers, database);
    return status == GYRE_OK ? adopt_files(part, files, first, error) : status;
}

typedef GyreStatus Lister(Database *database, const char *name, FileList *files, GyreError *error);

static GyreStatus list_parts(const Catalog *catalog, Lister *list, const char *name, FileList *files,
                             GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < catalog->part_count; i++) {
        const Part *part = catalog->parts[i];
        size_t first = files->count;
        Database *database = readers_take(part->readers);
        status = list(database, name, files, error);
        readers_give_back(part->readers, database);
        status = status == GYRE_OK ? adopt_files(part, files, first, error) : status;
    }
    return status;
}

static GyreStatus list_all(Database *database, const char *name, FileList *files, GyreError *error) {
    (void)name;
    return files_all(database, files, error);
}

GyreStatus catalog_all_files(Catalog *catalog, FileList *files, GyreError *error) {
    *files = (FileList){0};
    GyreStatus status = list_parts(catalog, list_all, NULL, files, error);
    if (catalog->part_count > 1) {
        file_list_sort(files);
    }
    return status;
}

GyreStatus catalog_files_within(Catalog *catalog, const char *path, FileList *files, GyreError *error) {
    return list_parts(catalog, files_within, path, files, error);
}

GyreStatus catalog_views(Catalog *catalog, const char *label, FileList *files, GyreError *error) {
    return list_parts(catalog, keys_views, label, files, error);
}

static int compare_keys(const void *a, const void *b) {
    return strcmp(((const KeyRecord *)a)->label, ((const KeyRecord *)b)->label);
}

static GyreStatus load_key(Part *part, const char *label, const KeyRecord **result, GyreError *error) {
    KeyRecord *record = malloc(sizeof *record);
    if (record == NULL) {
        return FAIL_MEMORY(error);
    }
    Database *database = readers_take(part->readers);
    GyreStatus status = keys_load(database, label, record, error);
    readers_give_back(part->readers, database);
    status =
        status == GYRE_OK && tsearch(record, &part->keys, compare_keys) == NULL ? FAIL_MEMORY(error) : status;
    if (status != GYRE_OK) {
        key_record_free(record);
        free(record);
        return status;
    }
    *result = record;
    return GYRE_OK;
}

GyreStatus catalog_key(Catalog *catalog, const FileRecord *view, const KeyRecord **result, GyreError *error) {
    Part *part = catalog_locate(catalog, &(ImageId){view->image});
    pthread_mutex_lock(&catalog->keys_mutex);
    const KeyRecord *const *known = tfind(&(KeyRecord){.label = view->path}, &part->keys, compare_keys);
    if (known != NULL) {
        *result = *known;
    }
    GyreStatus status = known != NULL ? GYRE_OK : load_key(part, view->path, result, error);
    pthread_mutex_unlock(&catalog->keys_mutex);
    return status;
}

GyreStatus catalog_find_content(Catalog *catalog, const ContentHash *hash, ImageId *image, GyreError *error) {
    *image = 0;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && *image == 0 && i < catalog->part_count; i++) {
        const Part *part = catalog->parts[i];
        Database *database = readers_take(part->readers);
        status = images_find(database, hash, image, error);
        readers_give_back(part->readers, database);
        *image = part_image(part, *image);
    }
    return status;
}

static GyreStatus find_exactly(const Part *part, const char *path, ImageId *image, GyreError *error) {
    int64_t number = 0;
    Database *database = readers_take(part->readers);
    GyreStatus status = database_integer(database, "SELECT image FROM files WHERE path = ?",
                                         VALUES(TEXT(path)), &number, error);
    readers_give_back(part->readers, database);
    *image = part_image(part, number);
    return status;
}

static GyreStatus find_in_part(const Part *part, const char *path, ImageId *image, GyreError *error) {
    char *resolved = path_resolve(path);
    GyreStatus status = resolved != NULL ? find_exactly(part, resolved, image, error) : FAIL_MEMORY(error);
    if (status == GYRE_OK && *image == 0) {
        status = relocation_trace_back(&part->relocation, &resolved, error);
        status = status == GYRE_OK ? find_exactly(part, resolved, image, error) : status;
    }
    free(resolved);
    return status == GYRE_OK && *image == 0 && is_key_label(path) ? find_exactly(part, path, image, error)
                                                                  : status;
}

GyreStatus catalog_find(Catalog *catalog, const char *path, ImageId *image, GyreError *error) {
    *image = 0;
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && *image == 0 && i < catalog->part_count; i++) {
        status = find_in_part(catalog->parts[i], path, image, error);
    }
    if (status == GYRE_OK && *image == 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "'%s' is not in index '%s'; add it with `gyre index`", path,
                    catalog->parts[0]->store->name);
    }
    return status;
}
