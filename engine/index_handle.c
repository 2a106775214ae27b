/* Opening an index, and reading single facts from it. */
#include "base/error.h"
#include "engine/engine.h"
#include "engine/indexing/backfill.h"
#include "engine/indexing/opaque_twins.h"
#include "extract/facts/capture.h"
#include "extract/jpeg.h"
#include "index/home.h"
#include "index/schema.h"
#include "index/upkeep.h"

#include <stdio.h>
#include <stdlib.h>

enum { LARGEST_THUMBNAIL = 4096 };

GyreStatus gyre_index_open(GyreEngine *engine, const char *path, GyreOpenMode mode, GyreIndex **result,
                           GyreError *error) {
    static const DatabaseMode modes[] = {[GYRE_OPEN_READ] = DATABASE_READ,
                                         [GYRE_OPEN_WRITE] = DATABASE_WRITE,
                                         [GYRE_OPEN_CREATE] = DATABASE_CREATE};
    *result = NULL;
    if ((unsigned)mode > GYRE_OPEN_CREATE) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "cannot open index '%s' in mode %d; use a GyreOpenMode", path,
                    (int)mode);
    }
    GyreIndex *index = calloc(1, sizeof *index);
    if (index == NULL) {
        return FAIL_MEMORY(error);
    }
    index->engine = engine;
    GyreStatus status = store_open(path, modes[mode], engine->level, engine->threads, &engine->observer,
                                   &index->store, error);
    if (status != GYRE_OK) {
        free(index);
        return status;
    }
    *result = index;
    return GYRE_OK;
}

void index_drop_catalog(GyreIndex *index) {
    catalog_close(index->catalog);
    index->catalog = NULL;
}

void gyre_index_close(GyreIndex *index) {
    if (index != NULL) {
        index_drop_catalog(index);
        store_close(index->store);
        free(index);
    }
}

GyreStatus index_reopen_if_outdated(GyreIndex *index, GyreError *error) {
    if (index->is_in_job || !database_is_outdated(index->store->database)) {
        return GYRE_OK;
    }
    index_drop_catalog(index);
    return store_reopen(index->store, error);
}

static GyreStatus drop_outdated_catalog(GyreIndex *index, Totals *totals, GyreError *error) {
    *totals = (Totals){0};
    GyreStatus status = index_reopen_if_outdated(index, error);
    status = status == GYRE_OK ? store_totals(index->store->database, totals, error) : status;
    if (index->catalog != NULL && !index->is_in_job &&
        catalog_totals(index->catalog)->revision != totals->revision) {
        index_drop_catalog(index);
    }
    return status;
}

static GyreStatus current_catalog(GyreIndex *index, CatalogDepth depth, Catalog **catalog, GyreError *error) {
    Totals totals;
    GyreStatus status = index->is_in_job ? GYRE_OK : drop_outdated_catalog(index, &totals, error);
    if (status == GYRE_OK && (index->catalog == NULL || catalog_depth(index->catalog) < depth)) {
        index_drop_catalog(index);
        status = catalog_open(index->store, depth, &index->catalog, error);
    }
    *catalog = index->catalog;
    return status;
}

static GyreStatus begin_reading(GyreIndex *index, CatalogDepth depth, Catalog **catalog, GyreError *error) {
    GyreStatus status = current_catalog(index, depth, catalog, error);
    index->is_in_job = status == GYRE_OK;
    return status;
}

GyreStatus index_begin_job(GyreIndex *index, Catalog **catalog, GyreError *error) {
    if (index->engine->team != NULL) {
        store_flush_log(index->store);
    }
    return begin_reading(index, CATALOG_WORDS, catalog, error);
}

GyreStatus index_begin_listing(GyreIndex *index, Catalog **catalog, GyreError *error) {
    return begin_reading(index, CATALOG_FILES, catalog, error);
}

GyreStatus index_end_job(GyreIndex *index, GyreStatus status) {
    index->is_in_job = false;
    return status;
}

static GyreStatus follow_move(Store *store, GyreError *error) {
    Home home;
    GyreStatus status = home_load(store, store->database, &home, error);
    if (status == GYRE_OK && home.then != NULL) {
        status = places_follow_move(store->database, &home, error);
        status = status == GYRE_OK ? opaque_follow_move(store->database, &home, error) : status;
        status = status == GYRE_OK ? decisions_follow_move(store->database, &home, error) : status;
    }
    home_free(&home);
    return status == GYRE_OK ? home_update(store, error) : status;
}

GyreStatus index_begin_change(GyreIndex *index, GyreError *error) {
    index->changes = (GyreChanges){0};
    index_drop_catalog(index);
    GyreStatus status = store_begin(index->store, error);
    return status == GYRE_OK ? follow_move(index->store, error) : status;
}

GyreStatus index_upgrade_if_free(GyreIndex *index, GyreError *error) {
    Store *store = index->store;
    bool is_due = false;
    GyreStatus status = index_reopen_if_outdated(index, error);
    status = status == GYRE_OK ? backfill_is_due(store->database, &is_due, error) : status;
    if (status != GYRE_OK || !is_due || !store_try_begin(store)) {
        return status;
    }
    index_drop_catalog(index);
    status = schema_migrate(store->database, store->name, error);
    status = status == GYRE_OK ? follow_move(store, error) : status;
    return index_end_change(index, status, error);
}

GyreStatus index_end_change(GyreIndex *index, GyreStatus status, GyreError *error) {
    status = status == GYRE_OK ? backfill_run(index, error) : status;
    status = status == GYRE_OK ? opaque_twins_hash(index->store, error) : status;
    return store_end(index->store, status == GYRE_OK ? upkeep_settle(index->store, error) : status, error);
}

GyreStatus gyre_index_info(GyreIndex *index, const GyreInfo **info, GyreError *error) {
    Totals totals;
    GyreStatus status = drop_outdated_catalog(index, &totals, error);
    if (status == GYRE_OK && !index->is_in_job) {
        store_flush_log_up_to(index->store, totals.revision);
    }
    int version = 0;
    status = status == GYRE_OK ? schema_version(index->store->database, &version, error) : status;
    index->info = (GyreInfo){version,
                             (uint64_t)totals.files,
                             (uint64_t)totals.images,
                             (uint64_t)totals.features,
                             (uint64_t)totals.words,
                             (uint64_t)totals.bytes};
    *info = &index->info;
    return status;
}

static GyreStatus find_image(GyreIndex *index, const char *path, Catalog **catalog, ImageId *image,
                             GyreError *error) {
    GyreStatus status = current_catalog(index, CATALOG_FILES, catalog, error);
    return status == GYRE_OK ? catalog_find(*catalog, path, image, error) : status;
}

GyreStatus gyre_index_features(GyreIndex *index, const char *path, GyreFeatures **result, GyreError *error) {
    *result = NULL;
    Catalog *catalog;
    ImageId image;
    Features features;
    GyreStatus status = find_image(index, path, &catalog, &image, error);
    if (status == GYRE_OK) {
        status = catalog_features(catalog, image, FEATURES_ORIENTED, &features, error);
    }
    return status == GYRE_OK ? features_hand_out(&features, result, error) : status;
}

GyreStatus gyre_index_capture(GyreIndex *index, const char *path, const GyreCapture **result,
                              GyreError *error) {
    *result = NULL;
    Catalog *catalog;
    ImageId image;
    const ImageRecord *record = NULL;
    Facts facts = {0};
    GyreStatus status = find_image(index, path, &catalog, &image, error);
    status = status == GYRE_OK ? catalog_record(catalog, image, &record, error) : status;
    status = status == GYRE_OK ? catalog_facts(catalog, image, &facts, error) : status;
    if (status == GYRE_OK) {
        Capture capture = capture_of(&facts, record->width, record->height);
        snprintf(index->capture_format, sizeof index->capture_format, "%s",
                 facts.is_raw ? "RAW" : facts.codec);
        index->capture = (GyreCapture){
            index->capture_format, facts.bit_depth,      facts.bands,       facts.has_other_bands != 0,
            capture.optics,        capture.focal_length, capture.has_place, capture.latitude,
            capture.longitude,     capture.altitude};
        *result = &index->capture;
    }
    facts_free(&facts);
    return status;
}

GyreStatus gyre_index_thumbnail(GyreIndex *index, const char *path, int max_side, uint8_t **bytes,
                                size_t *size, GyreError *error) {
    *bytes = NULL;
    if (max_side < 1 || max_side > LARGEST_THUMBNAIL) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "a thumbnail cannot be %d pixels long; ask for 1 to %d",
                    max_side, LARGEST_THUMBNAIL);
    }
    Catalog *catalog;
    ImageId image;
    Picture picture = {0};
    Picture fitted = {0};
    GyreStatus status = max_side <= THUMBNAIL_SIDE || is_key_label(path)
                            ? find_image(index, path, &catalog, &image, error)
                            : GYRE_ERROR_ARGUMENT;
    if (status == GYRE_OK && max_side >= THUMBNAIL_SIDE) {
        return catalog_thumbnail(catalog, image, bytes, size, error);
    }
    if (status == GYRE_OK) {
        status = catalog_picture(catalog, image, &picture, error);
    } else if (status == GYRE_ERROR_ARGUMENT) {
        status =
            engine_decode(index->engine, SOURCE_AT(path), WHOLE_IMAGE, max_side * max_side, &picture, error);
    }
    if (status == GYRE_OK) {
        status = picture_fit(&picture, max_side, &fitted, error);
    }
    if (status == GYRE_OK) {
        status = jpeg_encode(&fitted, THUMBNAIL_QUALITY, bytes, size, error);
    }
    picture_free(&picture);
    picture_free(&fitted);
    return status;
}

GyreStatus gyre_render(GyreEngine *engine, const GyreSource *source, int max_pixels, uint8_t **bytes,
                       size_t *size, GyreError *error) {
    *bytes = NULL;
    if (max_pixels < 1) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "a picture cannot have %d pixels; ask for 1 or more",
                    max_pixels);
    }
    Picture picture;
    GyreStatus status = engine_decode(engine, source, WHOLE_IMAGE, max_pixels, &picture, error);
    status = status == GYRE_OK ? jpeg_encode(&picture, JPEG_FULL_COLOUR_QUALITY, bytes, size, error) : status;
    picture_free(&picture);
    return status;
}

GyreStatus describe_file(Catalog *catalog, const FileRecord *file, const ImageRecord *record,
                         GyreFile *described, GyreError *error) {
    const KeyRecord *keyed = &(KeyRecord){0};
    GyreStatus status = is_key_label(file->path) ? catalog_key(catalog, file->path, &keyed, error) : GYRE_OK;
    if (status == GYRE_OK) {
        *described = (GyreFile){file->path,     (uint64_t)file->stamp.size,
                                file->image,    record->width,
                                record->height, record->origin.orientation,
                                keyed->key,     keyed->view,
                                keyed->data,    keyed->source};
    }
    return status;
}

GyreStatus index_describe_file(Catalog *catalog, const FileRecord *file, GyreFile *described,
                               GyreError *error) {
    const ImageRecord *record;
    GyreStatus status = catalog_record(catalog, file->image, &record, error);
    return status == GYRE_OK ? describe_file(catalog, file, record, described, error) : status;
}
