#include "index/catalog.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/path.h"
#include "index/details.h"
#include "index/feature_rows.h"
#include "index/home.h"
#include "index/inverted/cursor.h"
#include "index/inverted/inversion.h"
#include "index/inverted/training.h"
#include "index/words/kernels.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_BYTES = 400 << 20 };

/* Words are dealt into tiers in short runs, so that each tier has some of every branch. A search on a budget
 * takes the tiers in order: all such searches then want the same blocks, and those stay in memory. */
enum { TIERS = 16, TIER_RUN = 16 };

struct Catalog {
    const Store *store;
    CatalogDepth depth;
    Readers *readers;
    Home home;
    Vocabulary *vocabulary; /* NULL if there are no images */
    Segments segments;
    atomic_llong cache_room;
    size_t limit;
    float *norms[FEATURE_KINDS]; /* 1 over the root of 1 + each image's number of words; 0 where there is no
                                    image */
    ImageId sample[CATALOG_SAMPLES];
    size_t sample_count;
    ImageRecord *_Atomic *records;
    void *_Atomic *memos;
    float votes[CODE_BITS + 1];
    void *keys; /* a tree of the KeyRecords that were asked for */
    pthread_mutex_t keys_mutex;
};

static GyreStatus load_inverted_file(Catalog *catalog, Database *database, ImageIds *waiting,
                                     GyreError *error) {
    VocabularyRecord record;
    GyreStatus status = training_find(database, true, &record, error);
    if (status == GYRE_OK && record.id != 0) {
        status = training_load(database, &record, catalog->store->level, &catalog->vocabulary, error);
    }
    if (status == GYRE_OK && record.id != 0) {
        status = segments_load(database, record.id, vocabulary_lists(catalog->vocabulary), &catalog->segments,
                               error);
    }
    return status == GYRE_OK ? images_list(database, segments_end(&catalog->segments), waiting, error)
                             : status;
}

static GyreStatus sign_waiting_images(Catalog *catalog, const ImageIds *waiting, GyreError *error) {
    GyreStatus status = GYRE_OK;
    if (waiting->count > 0 && catalog->vocabulary == NULL) {
        status = training_run(catalog->store, catalog->readers, &catalog->vocabulary, error);
    }
    Inversion inversion = {catalog->store, catalog->readers, catalog->vocabulary, waiting, 0};
    while (status == GYRE_OK && inversion.done < waiting->count) {
        Segment segment;
        status = inversion_next(&inversion, &segment, error);
        if (status == GYRE_OK) {
            status = segments_append(&catalog->segments, &segment, error);
        }
    }
    return status;
}

static GyreStatus set_norms(Catalog *catalog, int kind, const ImageIds *unlinked, GyreError *error) {
    catalog->limit = (size_t)segments_end(&catalog->segments) + 1;
    float *norms = catalog->norms[kind] = array_new_zeroed(catalog->limit, sizeof *norms);
    if (norms == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < catalog->segments.count; i++) {
        const Segment *segment = &catalog->segments.items[i];
        for (ImageId image = segment->first_image; kind < segment->kinds && image <= segment->last_image;
             image++) {
            float length = segment_lengths(segment, image)[kind];
            norms[image] = length > 0 ? 1 / sqrtf(length) : 0;
        }
    }
    for (size_t i = 0; i < unlinked->count; i++) {
        if (unlinked->items[i] < catalog->limit) {
            norms[unlinked->items[i]] = 0;
        }
    }
    return GYRE_OK;
}

static void choose_sample(Catalog *catalog) {
    size_t stride = (size_t)catalog_totals(catalog)->images / CATALOG_SAMPLES + 1;
    for (size_t image = 0, seen = 0; image < catalog->limit && catalog->sample_count < CATALOG_SAMPLES;
         image++) {
        if (catalog_has(catalog, image) && seen++ % stride == 0) {
            catalog->sample[catalog->sample_count++] = (ImageId)image;
        }
    }
}

static GyreStatus load_files(Catalog *catalog, GyreError *error) {
    ImageId last = 0;
    Database *database = readers_take(catalog->readers);
    GyreStatus status = home_load(catalog->store, database, &catalog->home, error);
    if (status == GYRE_OK) {
        status = images_last(database, &last, error);
    }
    readers_give_back(catalog->readers, database);
    catalog->limit = (size_t)last + 1;
    return status;
}

static GyreStatus load_words(Catalog *catalog, GyreError *error) {
    ImageIds waiting = {0};
    ImageIds unlinked = {0};
    Database *database = readers_take(catalog->readers);
    GyreStatus status = load_inverted_file(catalog, database, &waiting, error);
    if (status == GYRE_OK) {
        status = images_list_unlinked(database, &unlinked, error);
    }
    readers_give_back(catalog->readers, database);

    if (status == GYRE_OK) {
        status = sign_waiting_images(catalog, &waiting, error);
    }
    for (int kind = 0; status == GYRE_OK && kind < FEATURE_KINDS; kind++) {
        status = set_norms(catalog, kind, &unlinked, error);
    }
    if (status == GYRE_OK) {
        choose_sample(catalog);
    }
    free(waiting.items);
    free(unlinked.items);
    return status;
}

GyreStatus catalog_open(const Store *store, CatalogDepth depth, Catalog **result, GyreError *error) {
    *result = NULL;
    Catalog *catalog = calloc(1, sizeof *catalog);
    if (catalog == NULL) {
        return FAIL_MEMORY(error);
    }
    catalog->store = store;
    catalog->depth = depth;
    catalog->keys_mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    catalog->cache_room = CACHE_BYTES;
    /* The cube makes one close code count for more than many loose ones. */
    for (int differing = 0; differing < CODE_BITS / 2; differing++) {
        float agreement = 1 - 2 * (float)differing / CODE_BITS;
        catalog->votes[differing] = agreement * agreement * agreement;
    }

    GyreStatus status = readers_open(store, &catalog->readers, error);
    if (status == GYRE_OK) {
        status = load_files(catalog, error);
    }
    if (status == GYRE_OK && depth == CATALOG_WORDS) {
        status = load_words(catalog, error);
    }
    if (status == GYRE_OK) {
        catalog->records = array_new_zeroed(catalog->limit, sizeof(ImageRecord *));
        catalog->memos = array_new_zeroed(catalog->limit, sizeof(void *));
        status = catalog->records != NULL && catalog->memos != NULL ? GYRE_OK : FAIL_MEMORY(error);
    }
    if (status != GYRE_OK) {
        catalog_close(catalog);
        return status;
    }
    *result = catalog;
    return GYRE_OK;
}

static void delete_key(void *record) {
    key_record_free(record);
    free(record);
}

void catalog_close(Catalog *catalog) {
    if (catalog == NULL) {
        return;
    }
    for (size_t i = 0; catalog->records != NULL && i < catalog->limit; i++) {
        free(catalog->records[i]);
    }
    for (size_t i = 0; catalog->memos != NULL && i < catalog->limit; i++) {
        free(catalog->memos[i]);
    }
    free((void *)catalog->records);
    free((void *)catalog->memos);
    for (int kind = 0; kind < FEATURE_KINDS; kind++) {
        free(catalog->norms[kind]);
    }
    tdestroy(catalog->keys, delete_key);
    segments_free(&catalog->segments);
    vocabulary_delete(catalog->vocabulary);
    home_free(&catalog->home);
    readers_close(catalog->readers);
    free(catalog);
}

CatalogDepth catalog_depth(const Catalog *catalog) {
    return catalog->depth;
}

const Totals *catalog_totals(const Catalog *catalog) {
    return readers_totals(catalog->readers);
}

size_t catalog_limit(const Catalog *catalog) {
    return catalog->limit;
}

bool catalog_has(const Catalog *catalog, size_t image) {
    return image < catalog->limit &&
           (catalog->depth == CATALOG_WORDS ? catalog->norms[FEATURES_ORIENTED][image] > 0 : image > 0);
}

const float *catalog_norms(const Catalog *catalog, FeatureKind kind) {
    return catalog->norms[kind];
}

size_t catalog_sample(const Catalog *catalog, const ImageId **images) {
    *images = catalog->sample;
    return catalog->sample_count;
}

/* `*used` is the number of words that the budget allowed. */
static GyreStatus gather_votes(Catalog *catalog, const Signature *signature, size_t budget, float *scores,
                               size_t *used, GyreError *error) {
    const WordKernels *kernels = word_kernels(catalog->store->level);
    Database *database = readers_take(catalog->readers);
    Cursor cursor;
    GyreStatus status = cursor_open(database, catalog->segments.items, catalog->segments.count,
                                    &catalog->cache_room, &cursor, error);
    /* In one pass, if the budget cannot run out, each block is read only once. */
    uint32_t tiers = budget / signature->count < (size_t)catalog_totals(catalog)->images ? TIERS : 1;
    size_t spent = 0;
    *used = 0;
    for (uint32_t tier = 0; tier < tiers && spent <= budget; tier++) {
        for (size_t i = 0; status == GYRE_OK && i < signature->count; i++) {
            if (signature->words[i] / TIER_RUN % tiers != tier) {
                continue;
            }
            status = cursor_seek(&cursor, signature->words[i], error);
            for (size_t part = 0; status == GYRE_OK && part < cursor.count; part++) {
                Postings postings = cursor.postings[part];
                kernels->vote(signature->codes[i], postings.codes, postings.images, postings.count,
                              catalog->votes, scores);
            }
            spent += cursor.total;
            ++*used;
        }
    }
    cursor_close(&cursor);
    readers_give_back(catalog->readers, database);
    return status;
}

GyreStatus catalog_score(Catalog *catalog, const Features *features, FeatureKind kind, int words_each,
                         size_t budget, float *scores, GyreError *error) {
    memset(scores, 0, catalog->limit * sizeof *scores);
    if (catalog->vocabulary == NULL || features->count == 0 ||
        (int)kind >= vocabulary_lists(catalog->vocabulary).kinds) {
        return GYRE_OK;
    }
    Signature signature;
    GyreStatus status = vocabulary_sign(catalog->vocabulary, features, kind, words_each, &signature, error);
    if (status != GYRE_OK) {
        return status;
    }
    size_t used = 0;
    status = gather_votes(catalog, &signature, budget, scores, &used, error);
    float norm = sqrtf((float)signature.count) / (float)max_size(used, 1);
    for (size_t image = 0; image < catalog->limit; image++) {
        scores[image] *= norm * catalog->norms[kind][image];
    }
    signature_free(&signature);
    return status;
}

GyreStatus catalog_record(Catalog *catalog, ImageId image, const ImageRecord **result, GyreError *error) {
    *result = catalog->records[image];
    if (*result != NULL) {
        return GYRE_OK;
    }
    ImageRecord *record = malloc(sizeof *record);
    if (record == NULL) {
        return FAIL_MEMORY(error);
    }
    Database *database = readers_take(catalog->readers);
    GyreStatus status = images_record(database, image, record, error);
    readers_give_back(catalog->readers, database);

    ImageRecord *none = NULL;
    if (status != GYRE_OK || !atomic_compare_exchange_strong(&catalog->records[image], &none, record)) {
        free(record);
    }
    *result = catalog->records[image];
    return status;
}

void *_Atomic *catalog_memo(Catalog *catalog, ImageId image) {
    return &catalog->memos[image];
}

GyreStatus catalog_features(Catalog *catalog, ImageId image, FeatureKind kind, Features *features,
                            GyreError *error) {
    Database *database = readers_take(catalog->readers);
    GyreStatus status = feature_rows_get(database, image, kind, features, error);
    readers_give_back(catalog->readers, database);
    return status;
}

GyreStatus catalog_facts(Catalog *catalog, ImageId image, Facts *facts, GyreError *error) {
    Database *database = readers_take(catalog->readers);
    GyreStatus status = details_facts(database, image, facts, error);
    readers_give_back(catalog->readers, database);
    return status;
}

GyreStatus catalog_places(Catalog *catalog, Places *places, GyreError *error) {
    Database *database = readers_take(catalog->readers);
    GyreStatus status = places_load(database, &catalog->home, places, error);
    readers_give_back(catalog->readers, database);
    return status;
}

GyreStatus catalog_opaque_files(Catalog *catalog, OpaqueFiles *files, GyreError *error) {
    Database *database = readers_take(catalog->readers);
    GyreStatus status = opaque_load(database, &catalog->home, files, error);
    readers_give_back(catalog->readers, database);
    return status;
}

GyreStatus catalog_decisions(Catalog *catalog, Decisions *decisions, GyreError *error) {
    Database *database = readers_take(catalog->readers);
    GyreStatus status = decisions_load(database, &catalog->home, decisions, error);
    readers_give_back(catalog->readers, database);
    return status;
}

GyreStatus catalog_thumbnail(Catalog *catalog, ImageId image, uint8_t **bytes, size_t *size,
                             GyreError *error) {
    Database *database = readers_take(catalog->readers);
    GyreStatus status = images_thumbnail(database, image, bytes, size, error);
    readers_give_back(catalog->readers, database);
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

static GyreStatus follow_files(const Catalog *catalog, FileList *files, size_t first, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = first; status == GYRE_OK && i < files->count; i++) {
        status = catalog_has(catalog, files->items[i].image)
                     ? home_follow(&catalog->home, &files->items[i].path, error)
                     : FAIL_DAMAGED(catalog->store->database, "a file has no image", error);
    }
    return status;
}

GyreStatus catalog_files(Catalog *catalog, ImageId image, FileList *files, GyreError *error) {
    size_t first = files->count;
    Database *database = readers_take(catalog->readers);
    GyreStatus status = files_of_image(database, image, INT64_MAX, files, error);
    readers_give_back(catalog->readers, database);
    return status == GYRE_OK ? follow_files(catalog, files, first, error) : status;
}

GyreStatus catalog_all_files(Catalog *catalog, FileList *files, GyreError *error) {
    size_t first = files->count;
    Database *database = readers_take(catalog->readers);
    GyreStatus status = files_all(database, files, error);
    readers_give_back(catalog->readers, database);
    return status == GYRE_OK ? follow_files(catalog, files, first, error) : status;
}

static int compare_keys(const void *a, const void *b) {
    return strcmp(((const KeyRecord *)a)->label, ((const KeyRecord *)b)->label);
}

static GyreStatus load_key(Catalog *catalog, const char *label, const KeyRecord **result, GyreError *error) {
    KeyRecord *record = malloc(sizeof *record);
    if (record == NULL) {
        return FAIL_MEMORY(error);
    }
    Database *database = readers_take(catalog->readers);
    GyreStatus status = keys_load(database, label, record, error);
    readers_give_back(catalog->readers, database);
    status = status == GYRE_OK && tsearch(record, &catalog->keys, compare_keys) == NULL ? FAIL_MEMORY(error)
                                                                                        : status;
    if (status != GYRE_OK) {
        delete_key(record);
        return status;
    }
    *result = record;
    return GYRE_OK;
}

GyreStatus catalog_key(Catalog *catalog, const char *label, const KeyRecord **result, GyreError *error) {
    pthread_mutex_lock(&catalog->keys_mutex);
    const KeyRecord *const *known = tfind(&(KeyRecord){.label = (char *)label}, &catalog->keys, compare_keys);
    if (known != NULL) {
        *result = *known;
    }
    GyreStatus status = known != NULL ? GYRE_OK : load_key(catalog, label, result, error);
    pthread_mutex_unlock(&catalog->keys_mutex);
    return status;
}

GyreStatus catalog_views(Catalog *catalog, const char *label, FileList *files, GyreError *error) {
    size_t first = files->count;
    Database *database = readers_take(catalog->readers);
    GyreStatus status = keys_views(database, label, files, error);
    readers_give_back(catalog->readers, database);
    return status == GYRE_OK ? follow_files(catalog, files, first, error) : status;
}

Readers *catalog_readers(const Catalog *catalog) {
    return catalog->readers;
}

GyreStatus catalog_find_content(Catalog *catalog, const ContentHash *hash, ImageId *image, GyreError *error) {
    Database *database = readers_take(catalog->readers);
    GyreStatus status = images_find(database, hash, image, error);
    readers_give_back(catalog->readers, database);
    *image = catalog_has(catalog, *image) ? *image : 0;
    return status;
}

static GyreStatus find_exactly(Catalog *catalog, const char *path, ImageId *image, GyreError *error) {
    int64_t number = 0;
    Database *database = readers_take(catalog->readers);
    GyreStatus status = database_integer(database, "SELECT image FROM files WHERE path = ?",
                                         VALUES(TEXT(path)), &number, error);
    readers_give_back(catalog->readers, database);
    *image = catalog_has(catalog, (size_t)number) ? (ImageId)number : 0;
    return status;
}

GyreStatus catalog_find(Catalog *catalog, const char *path, ImageId *image, GyreError *error) {
    char *resolved = path_resolve(path);
    GyreStatus status = resolved != NULL ? find_exactly(catalog, resolved, image, error) : FAIL_MEMORY(error);
    if (status == GYRE_OK && *image == 0) {
        status = home_trace_back(&catalog->home, &resolved, error);
        status = status == GYRE_OK ? find_exactly(catalog, resolved, image, error) : status;
    }
    free(resolved);
    status = status == GYRE_OK && *image == 0 && is_key_label(path)
                 ? find_exactly(catalog, path, image, error)
                 : status;
    if (status == GYRE_OK && *image == 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "'%s' is not in index '%s'; add it with `gyre index`", path,
                    catalog->store->name);
    }
    return status;
}
