#include "engine/indexing/backfill.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/pipeline.h"
#include "extract/facts/inspect.h"
#include "index/details.h"
#include "index/schema.h"

#include <stdlib.h>

enum { IMAGES_A_ROUND = 256, MOST_FILES_TRIED = 16 };

typedef struct {
    ContentHash hash;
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

static void read_facts(void *context, size_t item, void *result) {
    const Backfill *backfill = context;
    const Wanted *wanted = &backfill->wanted[item];
    Reading *reading = result;
    for (size_t i = 0; i < wanted->files.count && !facts_are_known(&reading->facts); i++) {
        ImageFile file;
        Decoded decoded = {0};
        GyreStatus status = image_file_read_known(wanted->files.items[i].path, &wanted->hash, &file, NULL);
        if (status == GYRE_OK) {
            status = decode_image(&file, WHOLE_IMAGE, backfill->index->engine->settings.extract.max_pixels,
                                  &decoded, NULL);
        }
        reading->status =
            status == GYRE_OK ? inspect_file(&file, &decoded.decoding, &reading->facts, NULL) : status;
        picture_free(&decoded.picture);
        image_file_free(&file);
    }
}

static GyreStatus store_facts(void *context, size_t item, void *result, GyreError *error) {
    const Backfill *backfill = context;
    const Reading *reading = result;
    Store *store = backfill->index->store;
    size_t place = backfill->first + item;
    GyreStatus status = reading->status == GYRE_ERROR_MEMORY ? FAIL_MEMORY(error) : GYRE_OK;
    if (facts_are_known(&reading->facts)) {
        status = details_put_facts(store->database, backfill->images.items[place], &reading->facts, error);
    }
    return status == GYRE_OK ? store_step(store, "upgrading", place + 1, backfill->images.count, error)
                             : status;
}

static void release_reading(void *result) {
    facts_free(&((Reading *)result)->facts);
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
        if (status == GYRE_OK) {
            status = files_of_image(database, image, MOST_FILES_TRIED, &backfill->wanted[i].files, error);
        }
    }
    if (status == GYRE_OK) {
        Pipeline pipeline = {count, sizeof(Reading), backfill, read_facts, store_facts, release_reading};
        status = pipeline_run(&pipeline, backfill->index->engine->threads, error);
    }
    for (size_t i = 0; i < count; i++) {
        file_list_free(&backfill->wanted[i].files);
    }
    return status;
}

GyreStatus backfill_facts(GyreIndex *index, GyreError *error) {
    Backfill backfill = {.index = index};
    GyreStatus status = images_list_uninspected(index->store->database, &backfill.images, error);
    for (; status == GYRE_OK && backfill.first < backfill.images.count; backfill.first += IMAGES_A_ROUND) {
        status = run_round(&backfill, error);
    }
    free(backfill.images.items);
    return status;
}
