#include "index/inverted/training.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "index/feature_rows.h"
#include "index/inverted/segment.h"

#include <stdlib.h>
#include <string.h>

/* Features added since the training, as a multiple of those there were then. Growth by a fixed factor keeps
 * the cost of all retraining to a constant for each image. */
enum { GROWTH_AT_END = 2, GROWTH_MIDWAY = 4 };

/* Reading an image for fewer descriptors than this would cost more than training on them. */
enum { LEAST_SAMPLES_EACH = 128 };

GyreStatus training_find(Database *database, bool active, VocabularyRecord *record, GyreError *error) {
    *record = (VocabularyRecord){0};
    Rows rows = database_select(
        database, "SELECT id, provisional, words, features, features_ever FROM vocabularies WHERE active = ?",
        VALUES(INTEGER(active)));
    if (rows_next(&rows)) {
        *record = (VocabularyRecord){rows_integer(&rows, 0), rows_integer(&rows, 1) != 0,
                                     rows_integer(&rows, 2), rows_integer(&rows, 3), rows_integer(&rows, 4)};
    }
    return rows_end(&rows, GYRE_OK, error);
}

GyreStatus training_load(Database *database, const VocabularyRecord *record, CpuLevel level,
                         Vocabulary **vocabulary, GyreError *error) {
    *vocabulary = NULL;
    Rows rows = database_select(database, "SELECT checksum, data FROM centres WHERE vocabulary = ?",
                                VALUES(INTEGER(record->id)));
    GyreStatus status = GYRE_ERROR_FORMAT;
    if (rows_next(&rows)) {
        size_t size;
        const void *bytes = rows_blob(&rows, 1, &size);
        if (checksum(bytes, size, 0) == rows_integer(&rows, 0)) {
            status = vocabulary_from_bytes(bytes, size, level, vocabulary, error);
        }
    }
    return rows_end(
        &rows, status == GYRE_ERROR_FORMAT ? FAIL_DAMAGED(database, "its vocabulary", error) : status, error);
}

bool training_is_due(const VocabularyRecord *record, const Totals *totals, bool provisional) {
    if (record->id == 0) {
        return totals->images > 0;
    }
    double added = (double)totals->features_ever - (double)record->features_ever;
    if (provisional) {
        return added > GROWTH_MIDWAY * (double)record->features;
    }
    return record->provisional || added > GROWTH_AT_END * (double)record->features ||
           (int64_t)vocabulary_words_for((uint64_t)totals->features) > record->words;
}

typedef struct {
    uint8_t *descriptors;
    size_t count, wanted;
} Sample;

/* Evenly from both kinds, and from strong features to weak ones. */
static void take_from(const Features kinds[FEATURE_KINDS], size_t most, Sample *sample) {
    size_t oriented = (size_t)kinds[FEATURES_ORIENTED].count;
    size_t total = oriented + (size_t)kinds[FEATURES_UPRIGHT].count;
    size_t count = min_size(total, most);
    for (size_t i = 0; i < count; i++) {
        size_t place = i * total / count;
        const uint8_t *descriptor =
            place < oriented ? features_descriptor(&kinds[FEATURES_ORIENTED], (int)place)
                             : features_descriptor(&kinds[FEATURES_UPRIGHT], (int)(place - oriented));
        memcpy(sample->descriptors + sample->count++ * SIFT_SIZE, descriptor, SIFT_SIZE);
    }
}

/* Each image gives an equal share of what is still wanted: many images train better words than a few do. */
static GyreStatus draw_sample(const Store *store, Database *database, Sample *sample, GyreError *error) {
    ImageIds images;
    GyreStatus status = images_list_by_hash(database, &images, error);
    for (size_t i = 0; status == GYRE_OK && i < images.count && sample->count < sample->wanted; i++) {
        Features kinds[FEATURE_KINDS] = {0};
        for (FeatureKind kind = 0; status == GYRE_OK && kind < FEATURE_KINDS; kind++) {
            status = feature_rows_get(database, images.items[i], kind, &kinds[kind], error);
        }
        if (status == GYRE_OK) {
            size_t left = sample->wanted - sample->count;
            take_from(kinds, min_size(max_size(left / (images.count - i), LEAST_SAMPLES_EACH), left), sample);
            status = observer_progress(store->observer, "sampling", sample->count, sample->wanted, error);
        }
        features_free(&kinds[FEATURES_ORIENTED]);
        features_free(&kinds[FEATURES_UPRIGHT]);
    }
    free(images.items);
    return status;
}

GyreStatus training_run(const Store *store, Readers *readers, Vocabulary **vocabulary, GyreError *error) {
    *vocabulary = NULL;
    size_t word_count = vocabulary_words_for((uint64_t)readers_totals(readers)->features);
    Sample sample = {.wanted = vocabulary_sample_size(word_count)};
    sample.descriptors = array_new(sample.wanted, SIFT_SIZE);
    if (sample.descriptors == NULL) {
        return FAIL_MEMORY(error);
    }

    Database *database = readers_take(readers);
    GyreStatus status = draw_sample(store, database, &sample, error);
    readers_give_back(readers, database);
    if (status == GYRE_OK) {
        Training training = {sample.descriptors, sample.count,   word_count,
                             store->level,       store->threads, store->observer};
        status = vocabulary_train(&training, vocabulary, error);
    }
    free(sample.descriptors);
    return status;
}

GyreStatus training_store(Database *database, const Vocabulary *vocabulary, VocabularyRecord *record,
                          GyreError *error) {
    GyreStatus status =
        database_integer(database, "INSERT INTO vocabularies VALUES (NULL, 0, ?, ?, ?, ?) RETURNING id",
                         VALUES(INTEGER(record->provisional), INTEGER(record->words),
                                INTEGER(record->features), INTEGER(record->features_ever)),
                         &record->id, error);
    if (status != GYRE_OK) {
        return status;
    }
    size_t size;
    const uint8_t *bytes = vocabulary_bytes(vocabulary, &size);
    return database_run(database, "INSERT INTO centres VALUES (?, ?, ?)",
                        VALUES(INTEGER(record->id), INTEGER(checksum(bytes, size, 0)), BLOB(bytes, size)),
                        error);
}

GyreStatus training_call_for(Database *database, GyreError *error) {
    return database_run(database, "UPDATE vocabularies SET provisional = 1", NULL, error);
}

GyreStatus training_erase(Database *database, int64_t id, GyreError *error) {
    GyreStatus status =
        database_run(database, "DELETE FROM vocabularies WHERE id = ?", VALUES(INTEGER(id)), error);
    if (status == GYRE_OK) {
        status =
            database_run(database, "DELETE FROM centres WHERE vocabulary = ?", VALUES(INTEGER(id)), error);
    }
    return status == GYRE_OK
               ? database_run(database, "UPDATE segments SET vocabulary = ? WHERE vocabulary = ?",
                              VALUES(INTEGER(NO_VOCABULARY), INTEGER(id)), error)
               : status;
}
