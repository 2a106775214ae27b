#include "index/inverted/inverted_file.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "index/inverted/cursor.h"
#include "index/inverted/inversion.h"
#include "index/inverted/training.h"
#include "index/words/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Words are dealt into tiers in short runs, so that each tier has some of every branch. A search on a budget
 * takes the tiers in order: all such searches then want the same blocks, and those stay in memory. */
enum { TIERS = 16, TIER_RUN = 16 };

struct InvertedFile {
    const Store *store;
    Readers *readers;
    Vocabulary *vocabulary; /* NULL if there are no images, or it cannot score */
    Segments segments;
    atomic_llong *cache_room;
    size_t limit;
    float *norms[FEATURE_KINDS];
    ImageId sample[INVERTED_FILE_SAMPLES];
    size_t sample_count;
    float votes[CODE_BITS + 1];
};

static GyreStatus load_segments(InvertedFile *file, Database *database, GyreError *error) {
    VocabularyRecord record;
    GyreStatus status = training_find(database, true, &record, error);
    if (status != GYRE_OK || record.id == 0) {
        return status;
    }
    /* Only a shard is opened without its vocabulary, and no shard has one from format 1. */
    if (file->cache_room == NULL) {
        return segments_load(database, record.id, (Lists){(size_t)record.words, FEATURE_KINDS},
                             &file->segments, error);
    }
    status = training_load(database, &record, file->store->level, &file->vocabulary, error);
    return status == GYRE_OK ? segments_load(database, record.id, vocabulary_lists(file->vocabulary),
                                             &file->segments, error)
                             : status;
}

static GyreStatus sign_waiting_images(InvertedFile *file, const ImageIds *waiting, GyreError *error) {
    GyreStatus status = GYRE_OK;
    if (waiting->count > 0 && file->vocabulary == NULL) {
        status = training_run(file->store, file->readers, &file->vocabulary, error);
    }
    Inversion inversion = {file->store, file->readers, file->vocabulary, waiting, 0};
    while (status == GYRE_OK && inversion.done < waiting->count) {
        Segment segment;
        status = inversion_next(&inversion, &segment, error);
        if (status == GYRE_OK) {
            status = segments_append(&file->segments, &segment, error);
        }
    }
    return status;
}

static GyreStatus set_norms(InvertedFile *file, int kind, const ImageIds *waiting, const ImageIds *unlinked,
                            GyreError *error) {
    float *norms = file->norms[kind] = array_new_zeroed(file->limit, sizeof *norms);
    if (norms == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < waiting->count; i++) {
        norms[waiting->items[i]] = file->cache_room == NULL;
    }
    for (size_t i = 0; i < file->segments.count; i++) {
        const Segment *segment = &file->segments.items[i];
        for (ImageId image = segment->first_image; kind < segment->kinds && image <= segment->last_image;
             image++) {
            float length = segment_lengths(segment, image)[kind];
            norms[image] = length > 0 ? 1 / sqrtf(length) : 0;
        }
    }
    for (size_t i = 0; i < unlinked->count; i++) {
        if (unlinked->items[i] < file->limit) {
            norms[unlinked->items[i]] = 0;
        }
    }
    return GYRE_OK;
}

static void choose_sample(InvertedFile *file) {
    size_t stride = (size_t)readers_totals(file->readers)->images / INVERTED_FILE_SAMPLES + 1;
    for (size_t image = 0, seen = 0; image < file->limit && file->sample_count < INVERTED_FILE_SAMPLES;
         image++) {
        if (file->norms[FEATURES_ORIENTED][image] > 0 && seen++ % stride == 0) {
            file->sample[file->sample_count++] = (ImageId)image;
        }
    }
}

static GyreStatus load(InvertedFile *file, GyreError *error) {
    ImageIds waiting = {0};
    ImageIds unlinked = {0};
    Database *database = readers_take(file->readers);
    GyreStatus status = load_segments(file, database, error);
    status =
        status == GYRE_OK ? images_list(database, segments_end(&file->segments), &waiting, error) : status;
    status = status == GYRE_OK ? images_list_unlinked(database, &unlinked, error) : status;
    readers_give_back(file->readers, database);

    file->limit =
        1 + (size_t)(waiting.count > 0 ? waiting.items[waiting.count - 1] : segments_end(&file->segments));
    if (status == GYRE_OK && file->cache_room != NULL) {
        status = sign_waiting_images(file, &waiting, error);
    }
    for (int kind = 0; status == GYRE_OK && kind < FEATURE_KINDS; kind++) {
        status = set_norms(file, kind, &waiting, &unlinked, error);
    }
    free(waiting.items);
    free(unlinked.items);
    return status;
}

GyreStatus inverted_file_open(const Store *store, Readers *readers, atomic_llong *cache_room,
                              InvertedFile **result, GyreError *error) {
    *result = NULL;
    InvertedFile *file = calloc(1, sizeof *file);
    if (file == NULL) {
        return FAIL_MEMORY(error);
    }
    file->store = store;
    file->readers = readers;
    file->cache_room = cache_room;
    /* The cube makes one close code count for more than many loose ones. */
    for (int differing = 0; differing <= MOST_VOTING_DISTANCE; differing++) {
        float agreement = 1 - 2 * (float)differing / CODE_BITS;
        file->votes[differing] = agreement * agreement * agreement;
    }

    GyreStatus status = load(file, error);
    if (status != GYRE_OK) {
        inverted_file_close(file);
        return status;
    }
    choose_sample(file);
    *result = file;
    return GYRE_OK;
}

void inverted_file_close(InvertedFile *file) {
    if (file == NULL) {
        return;
    }
    for (int kind = 0; kind < FEATURE_KINDS; kind++) {
        free(file->norms[kind]);
    }
    segments_free(&file->segments);
    vocabulary_delete(file->vocabulary);
    free(file);
}

size_t inverted_file_limit(const InvertedFile *file) {
    return file->limit;
}

const float *inverted_file_norms(const InvertedFile *file, FeatureKind kind) {
    return file->norms[kind];
}

size_t inverted_file_sample(const InvertedFile *file, const ImageId **images) {
    *images = file->sample;
    return file->sample_count;
}

/* `*used` is the number of words that the budget allowed. */
static GyreStatus gather_votes(InvertedFile *file, const Signature *signature, size_t budget, float *scores,
                               size_t *used, GyreError *error) {
    const WordKernels *kernels = word_kernels(file->store->level);
    Database *database = readers_take(file->readers);
    Cursor cursor;
    GyreStatus status =
        cursor_open(database, file->segments.items, file->segments.count, file->cache_room, &cursor, error);
    /* In one pass, if the budget cannot run out, each block is read only once. */
    uint32_t tiers = budget / signature->count < (size_t)readers_totals(file->readers)->images ? TIERS : 1;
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
                              file->votes, scores);
            }
            spent += cursor.total;
            ++*used;
        }
    }
    cursor_close(&cursor);
    readers_give_back(file->readers, database);
    return status;
}

GyreStatus inverted_file_score(InvertedFile *file, const Features *features, FeatureKind kind, int words_each,
                               size_t budget, float *scores, float *share, GyreError *error) {
    memset(scores, 0, file->limit * sizeof *scores);
    *share = 1;
    if (file->vocabulary == NULL || features->count == 0 ||
        (int)kind >= vocabulary_lists(file->vocabulary).kinds) {
        return GYRE_OK;
    }
    Signature signature;
    GyreStatus status = vocabulary_sign(file->vocabulary, features, kind, words_each, &signature, error);
    if (status != GYRE_OK) {
        return status;
    }
    size_t used = 0;
    status = gather_votes(file, &signature, budget, scores, &used, error);
    *share = (float)used / (float)signature.count;
    float norm = sqrtf((float)signature.count) / (float)max_size(used, 1);
    for (size_t image = 0; image < file->limit; image++) {
        scores[image] *= norm * file->norms[kind][image];
    }
    signature_free(&signature);
    return status;
}
