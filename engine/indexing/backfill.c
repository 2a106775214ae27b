#include "engine/indexing/backfill.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/pipeline.h"
#include "extract/facts/inspect.h"
#include "index/details.h"
#include "index/feature_rows.h"
#include "index/inverted/training.h"
#include "index/schema.h"

#include <stdlib.h>

enum { IMAGES_A_ROUND = 256, MOST_FILES_TRIED = 16 };

typedef struct {
    ContentHash hash;
    int feature_count;
    FileList files;
} Wanted;

typedef struct {
    GyreIndex *index;
    ImageIds images;
    size_t first;
    Wanted wanted[IMAGES_A_ROUND];
} Backfill;

typedef struct {
    GyreStatus status;
    Facts facts;
    Features upright;
} Reading;

GyreStatus backfill_is_due(Database *database, bool *is_due, GyreError *error) {
    int version = 0;
    ImageIds images = {0};
    GyreStatus status = schema_version(database, &version, error);
    if (status == GYRE_OK && version >= FORMAT_WITH_FACTS) {
        status = images_list_uninspected(database, &images, error);
    }
    *is_due = version < FORMAT_VERSION || images.count > 0;
    free(images.items);
    return status;
}

static void read_image(void *context, size_t item, void *result) {
    const Backfill *backfill = context;
    const Wanted *wanted = &backfill->wanted[item];
    const GyreEngine *engine = backfill->index->engine;
    ExtractSettings settings = engine->settings.extract;
    settings.max_features = min_int(settings.max_features, wanted->feature_count);
    Reading *reading = result;
    for (size_t i = 0; i < wanted->files.count && !facts_are_known(&reading->facts); i++) {
        ImageFile file;
        Decoded decoded = {0};
        GyreStatus status = image_file_read_known(wanted->files.items[i].path, &wanted->hash, &file, NULL);
        if (status == GYRE_OK) {
            status = decode_image(&file, WHOLE_IMAGE, settings.max_pixels, &decoded, NULL);
        }
        if (status == GYRE_OK && settings.upright_ratio > 0 && reading->upright.keypoints == NULL) {
            status = extractor_run(engine_extractor(engine), &decoded.picture, &settings, NULL,
                                   &reading->upright, NULL);
        }
        reading->status =
            status == GYRE_OK ? inspect_file(&file, &decoded.decoding, &reading->facts, NULL) : status;
        picture_free(&decoded.picture);
        image_file_free(&file);
    }
}

static GyreStatus store_reading(void *context, size_t item, void *result, GyreError *error) {
    const Backfill *backfill = context;
    const Reading *reading = result;
    Store *store = backfill->index->store;
    size_t place = backfill->first + item;
    GyreStatus status = reading->status == GYRE_ERROR_MEMORY ? FAIL_MEMORY(error) : GYRE_OK;
    ImageId image = backfill->images.items[place];
    if (status == GYRE_OK && reading->upright.count > 0) {
        status = feature_rows_put(store->database, image, FEATURES_UPRIGHT, &reading->upright, true, error);
        status = status == GYRE_OK ? training_call_for(store->database, error) : status;
    }
    if (status == GYRE_OK && facts_are_known(&reading->facts)) {
        status = details_put_facts(store->database, image, &reading->facts, error);
    }
    return status == GYRE_OK ? store_step(store, "upgrading", place + 1, backfill->images.count, error)
                             : status;
}

static void release_reading(void *result) {
    Reading *reading = result;
    facts_free(&reading->facts);
    features_free(&reading->upright);
}

static GyreStatus run_round(Backfill *backfill, GyreError *error) {
    Database *database = backfill->index->store->database;
    size_t count = min_size(IMAGES_A_ROUND, backfill->images.count - backfill->first);
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        ImageId image = backfill->images.items[backfill->first + i];
        ImageRecord record;
        status = images_record(database, image, &record, error);
        backfill->wanted[i].hash = record.hash;
        backfill->wanted[i].feature_count = record.feature_count;
        if (status == GYRE_OK) {
            status = files_of_image(database, image, MOST_FILES_TRIED, &backfill->wanted[i].files, error);
        }
    }
    if (status == GYRE_OK) {
        Pipeline pipeline = {count, sizeof(Reading), backfill, read_image, store_reading, release_reading};
        status = pipeline_run(&pipeline, backfill->index->engine->threads, error);
    }
    for (size_t i = 0; i < count; i++) {
        file_list_free(&backfill->wanted[i].files);
    }
    return status;
}

GyreStatus backfill_run(GyreIndex *index, GyreError *error) {
    Backfill backfill = {.index = index};
    GyreStatus status = images_list_uninspected(index->store->database, &backfill.images, error);
    for (; status == GYRE_OK && backfill.first < backfill.images.count; backfill.first += IMAGES_A_ROUND) {
        status = run_round(&backfill, error);
    }
    free(backfill.images.items);
    return status;
}
