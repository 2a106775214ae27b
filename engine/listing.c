/* The public calls that list what an index holds. */
#include "base/error.h"
#include "engine/folders.h"
#include "engine/options.h"
#include "index/walk_rules.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    GyreFileCallback callback;
    void *user;
    FileList under;
    uint64_t least_bytes;
} Listing;

static GyreStatus hand_over(Catalog *catalog, const FileList *files, const Listing *listing,
                            GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < files->count; i++) {
        const FileRecord *record = &files->items[i];
        if ((uint64_t)record->stamp.size < listing->least_bytes ||
            !folders_admit(&listing->under, record->path)) {
            continue;
        }
        GyreFile file = {.path = record->path, .bytes = (uint64_t)record->stamp.size, .orientation = 1};
        status = record->image != 0 ? index_describe_file(catalog, record, &file, error) : GYRE_OK;
        if (status == GYRE_OK && !listing->callback(listing->user, &file)) {
            status = FAIL_CANCELLED(error);
        }
    }
    return status;
}

/* Of one image, or with NULL of all. */
static GyreStatus list_images(GyreIndex *index, const uint64_t *image, const Listing *listing,
                              GyreError *error) {
    Catalog *catalog;
    FileList files = {0};
    GyreStatus status = index_begin_listing(index, &catalog, error);
    if (status == GYRE_OK && image == NULL) {
        status = catalog_all_files(catalog, &files, error);
    } else if (status == GYRE_OK && catalog_image_of(catalog, *image) != 0) {
        status = catalog_files(catalog, catalog_image_of(catalog, *image), &files, error);
    }
    status = status == GYRE_OK ? hand_over(catalog, &files, listing, error) : status;
    file_list_free(&files);
    return index_end_job(index, status);
}

GyreStatus gyre_index_list(GyreIndex *index, GyreFileCallback callback, void *user, GyreError *error) {
    return list_images(index, NULL, &(Listing){.callback = callback, .user = user}, error);
}

GyreStatus gyre_index_list_image(GyreIndex *index, uint64_t image, GyreFileCallback callback, void *user,
                                 GyreError *error) {
    return list_images(index, &image, &(Listing){.callback = callback, .user = user}, error);
}

GyreStatus gyre_index_get(GyreIndex *index, const char *key, GyreFileCallback callback, void *user,
                          GyreError *error) {
    Catalog *catalog = NULL;
    char *label = NULL;
    FileList files = {0};
    GyreStatus status = key_label(key, NULL, &label, error);
    status = status == GYRE_OK ? index_begin_listing(index, &catalog, error) : status;
    status = status == GYRE_OK ? catalog_views(catalog, label, &files, error) : status;
    status = status == GYRE_OK
                 ? hand_over(catalog, &files, &(Listing){.callback = callback, .user = user}, error)
                 : status;
    file_list_free(&files);
    free(label);
    return index_end_job(index, status);
}

static GyreStatus append_opaque_files(Catalog *catalog, FileList *files, GyreError *error) {
    OpaqueFiles opaque;
    GyreStatus status = catalog_opaque_files(catalog, &opaque, error);
    for (size_t i = 0; status == GYRE_OK && i < opaque.count; i++) {
        status = file_list_append(files, opaque.items[i].record, error);
        opaque.items[i].record.path = NULL;
    }
    opaque_free(&opaque);
    return status;
}

GyreStatus gyre_index_list_with(GyreIndex *index, const GyreListOptions *options, GyreFileCallback callback,
                                void *user, GyreError *error) {
    GyreListOptions own;
    Catalog *catalog;
    FileList files = {0};
    GyreStatus status = options_read(options, &own, sizeof own, error);
    Listing listing = {.callback = callback, .user = user, .least_bytes = own.least_bytes};
    status = status == GYRE_OK ? index_begin_listing(index, &catalog, error) : status;
    status = status == GYRE_OK ? folders_resolve(catalog, own.under, &listing.under, error) : status;
    status = status == GYRE_OK ? catalog_all_files(catalog, &files, error) : status;
    status = status == GYRE_OK ? append_opaque_files(catalog, &files, error) : status;
    file_list_sort(&files);
    status = status == GYRE_OK ? hand_over(catalog, &files, &listing, error) : status;
    file_list_free(&listing.under);
    file_list_free(&files);
    return index_end_job(index, status);
}

static bool give_rules(const Places *places, const WalkRules *rules, GyreRuleCallback callback, void *user) {
    bool goes_on = true;
    for (size_t i = 0; goes_on && i < places->roots.count; i++) {
        goes_on = callback(user, "path", places->roots.items[i].path);
    }
    for (size_t i = 0; goes_on && i < rules->patterns.count; i++) {
        goes_on = callback(user, "exclude", rules->patterns.items[i].path);
    }
    char bytes[24];
    snprintf(bytes, sizeof bytes, "%" PRIu64, rules->least_bytes);
    return goes_on && (rules->least_bytes == 0 || callback(user, "min-size", bytes));
}

GyreStatus gyre_index_rules(GyreIndex *index, GyreRuleCallback callback, void *user, GyreError *error) {
    Catalog *catalog;
    Places places = {0};
    WalkRules rules = {0};
    GyreStatus status = index_begin_listing(index, &catalog, error);
    status = status == GYRE_OK ? catalog_places(catalog, &places, error) : status;
    status = status == GYRE_OK ? walk_rules_load(index->store->database, &rules, error) : status;
    if (status == GYRE_OK && !give_rules(&places, &rules, callback, user)) {
        status = FAIL_CANCELLED(error);
    }
    places_free(&places);
    walk_rules_free(&rules);
    return index_end_job(index, status);
}
