#include "index/inverted/inversion.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/pipeline.h"
#include "index/feature_rows.h"

#include <stdlib.h>

/* About 160 MB of signatures and blocks. */
enum { FEATURES_AT_ONCE = 4000000 };

typedef struct {
    const Inversion *inversion;
    const ImageId *images;
    size_t count;
    Lists lists;
    Signature *signatures; /* FEATURE_KINDS for each image */
    size_t posting_count;
} Batch;

typedef struct {
    GyreStatus status;
    GyreError error;
} Signed;

static void sign_image(void *context, size_t item, void *result) {
    const Batch *batch = context;
    const Inversion *inversion = batch->inversion;
    Signed *outcome = result;
    outcome->status = GYRE_OK;
    for (int kind = 0; outcome->status == GYRE_OK && kind < batch->lists.kinds; kind++) {
        Features features;
        Database *database = readers_take(inversion->readers);
        outcome->status = feature_rows_get(database, batch->images[item], kind, &features, &outcome->error);
        readers_give_back(inversion->readers, database);
        if (outcome->status == GYRE_OK) {
            outcome->status =
                vocabulary_sign(inversion->vocabulary, &features, kind, 1,
                                &batch->signatures[item * FEATURE_KINDS + kind], &outcome->error);
        }
        features_free(&features);
    }
}

static GyreStatus count_image(void *context, size_t item, void *result, GyreError *error) {
    Batch *batch = context;
    const Inversion *inversion = batch->inversion;
    const Signed *outcome = result;
    if (outcome->status != GYRE_OK) {
        return FAIL(error, outcome->status, "%s", outcome->error.message);
    }
    for (int kind = 0; kind < FEATURE_KINDS; kind++) {
        batch->posting_count += batch->signatures[item * FEATURE_KINDS + kind].count;
    }
    return observer_progress(inversion->store->observer, "cataloguing", inversion->done + item + 1,
                             inversion->images->count, error);
}

/* Turns each word's count into its start within its block. */
static bool lay_out_blocks(Segment *segment, uint32_t *counts) {
    for (uint32_t number = 0; number < segment->block_count; number++) {
        uint32_t *own = counts + (size_t)number * segment->block_words;
        size_t total = 0;
        for (uint32_t i = 0; i < segment->block_words; i++) {
            total += own[i];
        }
        segment->blocks[number] = block_new(total, segment->block_words);
        if (segment->blocks[number] == NULL) {
            return false;
        }
        uint32_t *ends = block_parts(segment->blocks[number], segment->block_words).ends;
        for (uint32_t i = 0, start = 0; i < segment->block_words; i++) {
            ends[i] = start + own[i];
            own[i] = start;
            start = ends[i];
        }
    }
    return true;
}

static bool fill_blocks(const Batch *batch, Segment *segment) {
    uint32_t *places = array_new_zeroed(lists_count(batch->lists), sizeof *places);
    for (size_t item = 0; places != NULL && item < batch->count * FEATURE_KINDS; item++) {
        const Signature *signature = &batch->signatures[item];
        int kind = (int)(item % FEATURE_KINDS);
        if (kind < segment->kinds) {
            segment_lengths(segment, batch->images[item / FEATURE_KINDS])[kind] =
                (uint16_t)(1 + signature->count);
        }
        for (size_t i = 0; i < signature->count; i++) {
            places[signature->words[i]]++;
        }
    }

    bool ready = places != NULL && lay_out_blocks(segment, places);
    for (size_t item = 0; ready && item < batch->count * FEATURE_KINDS; item++) {
        const Signature *signature = &batch->signatures[item];
        for (size_t i = 0; i < signature->count; i++) {
            uint32_t word = signature->words[i];
            BlockParts parts =
                block_parts(segment->blocks[word / segment->block_words], segment->block_words);
            parts.codes[places[word]] = signature->codes[i];
            parts.images[places[word]++] = batch->images[item / FEATURE_KINDS];
        }
    }
    free(places);
    return ready;
}

static GyreStatus choose_batch(const Inversion *inversion, Batch *batch, GyreError *error) {
    *batch = (Batch){.inversion = inversion,
                     .images = inversion->images->items + inversion->done,
                     .lists = vocabulary_lists(inversion->vocabulary)};
    size_t left = inversion->images->count - inversion->done;
    GyreStatus status = GYRE_OK;
    Database *database = readers_take(inversion->readers);
    for (size_t features = 0; status == GYRE_OK && batch->count < left && features < FEATURES_AT_ONCE;) {
        ImageRecord record;
        status = images_record(database, batch->images[batch->count++], &record, error);
        features += (size_t)record.feature_count * FEATURE_KINDS + 1;
    }
    readers_give_back(inversion->readers, database);
    return status;
}

GyreStatus inversion_next(Inversion *inversion, Segment *segment, GyreError *error) {
    *segment = (Segment){0};
    Batch batch;
    GyreStatus status = choose_batch(inversion, &batch, error);
    if (status != GYRE_OK) {
        return status;
    }
    batch.signatures = array_new_zeroed(batch.count * FEATURE_KINDS, sizeof *batch.signatures);
    if (batch.signatures == NULL) {
        return FAIL_MEMORY(error);
    }

    Pipeline pipeline = {batch.count, sizeof(Signed), &batch, sign_image, count_image, NULL};
    status = pipeline_run(&pipeline, inversion->store->threads, error);
    if (status == GYRE_OK) {
        status = segment_new(batch.images[0], batch.images[batch.count - 1], batch.posting_count, batch.lists,
                             segment, error);
    }
    if (status == GYRE_OK && !fill_blocks(&batch, segment)) {
        segment_free(segment);
        status = FAIL_MEMORY(error);
    }

    for (size_t item = 0; item < batch.count * FEATURE_KINDS; item++) {
        signature_free(&batch.signatures[item]);
    }
    free(batch.signatures);
    inversion->done += batch.count;
    return status;
}
