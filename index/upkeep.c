#include "index/upkeep.h"

#include "index/inverted/compaction.h"
#include "index/inverted/inversion.h"
#include "index/inverted/training.h"
#include "index/places.h"
#include "index/reclaim.h"

#include <stdlib.h>

/* A query signs the images that the inverted file lacks, so they must stay few. */
enum { MOST_WAITING_IMAGES = 3000 };

/* Small changes wait until there are this many, or one for each of so many images. */
enum { CHANGES_TOGETHER = 128, LAZY_SHARE = 8 };

static GyreStatus store_next_segment(Store *store, int64_t vocabulary, Inversion *inversion,
                                     Segments *segments, GyreError *error) {
    Segment segment;
    GyreStatus status = inversion_next(inversion, &segment, error);
    if (status == GYRE_OK) {
        status = segment_store(store->database, vocabulary, &segment, error);
    }
    for (uint32_t number = 0; status == GYRE_OK && number < segment.block_count; number++) {
        Block *block = atomic_exchange(&segment.blocks[number], NULL);
        status = segment_store_block(store->database, &segment, number, block, error);
        free(block);
    }
    if (status != GYRE_OK) {
        segment_free(&segment);
        return status;
    }
    status = segments_append(segments, &segment, error);
    return status == GYRE_OK ? store_commit(store, error) : status;
}

static GyreStatus invert_new_images(Store *store, int64_t id, const Vocabulary *vocabulary,
                                    Segments *segments, GyreError *error) {
    ImageIds images;
    GyreStatus status = images_list(store->database, segments_end(segments), &images, error);
    Inversion inversion = {.store = store, .vocabulary = vocabulary, .images = &images};
    while (status == GYRE_OK && inversion.done < images.count) {
        /* A fresh view for each segment: an old one would keep the log from being recycled. */
        status = readers_open(store, &inversion.readers, error);
        if (status == GYRE_OK) {
            status = store_next_segment(store, id, &inversion, segments, error);
        }
        readers_close(inversion.readers);
    }
    free(images.items);
    return status;
}

static GyreStatus complete_inverted_file(Store *store, const VocabularyRecord *record, bool compact,
                                         GyreError *error) {
    Vocabulary *vocabulary;
    Segments segments = {0};
    GyreStatus status = training_load(store->database, record, store->level, &vocabulary, error);
    if (status == GYRE_OK) {
        status = segments_load(store->database, record->id, vocabulary_lists(vocabulary), &segments, error);
    }
    if (status == GYRE_OK) {
        status = reclaim_segments(store, error);
    }
    if (status == GYRE_OK) {
        status = invert_new_images(store, record->id, vocabulary, &segments, error);
    }
    if (status == GYRE_OK && compact) {
        status = compaction_run(store, record->id, vocabulary_lists(vocabulary), &segments, error);
        status = status == GYRE_OK ? reclaim_segments(store, error) : status;
    }
    segments_free(&segments);
    vocabulary_delete(vocabulary);
    return status;
}

static GyreStatus train(Store *store, const Totals *totals, bool provisional, VocabularyRecord *record,
                        GyreError *error) {
    Readers *readers;
    Vocabulary *vocabulary = NULL;
    GyreStatus status = readers_open(store, &readers, error);
    if (status == GYRE_OK) {
        status = training_run(store, readers, &vocabulary, error);
    }
    readers_close(readers);
    if (status == GYRE_OK) {
        *record = (VocabularyRecord){0, provisional, (int64_t)vocabulary_lists(vocabulary).words,
                                     totals->features, totals->features_ever};
        status = training_store(store->database, vocabulary, record, error);
    }
    vocabulary_delete(vocabulary);
    return status;
}

/* Queries go on with the old vocabulary until the new one's inverted file is whole. */
static GyreStatus replace_vocabulary(Store *store, const Totals *totals, bool provisional,
                                     VocabularyRecord *active, GyreError *error) {
    VocabularyRecord next;
    GyreStatus status = training_find(store->database, false, &next, error);
    bool resumable = next.id != 0 && next.provisional == provisional && next.features == totals->features &&
                     next.features_ever == totals->features_ever;
    if (status == GYRE_OK && !resumable) {
        status = training_erase(store->database, next.id, error);
    }
    if (status == GYRE_OK && !resumable) {
        status = train(store, totals, provisional, &next, error);
    }
    if (status == GYRE_OK) {
        status = complete_inverted_file(store, &next, false, error);
    }
    if (status == GYRE_OK) {
        status = training_erase(store->database, active->id, error);
    }
    if (status == GYRE_OK) {
        status = database_run(store->database, "UPDATE vocabularies SET active = 1", NULL, error);
    }
    *active = next;
    return status;
}

static GyreStatus update(Store *store, bool provisional, GyreError *error) {
    Totals totals;
    VocabularyRecord active = {0};
    GyreStatus status = store_commit(store, error);
    if (status == GYRE_OK) {
        status = store_totals(store->database, &totals, error);
    }
    if (status == GYRE_OK) {
        status = training_find(store->database, true, &active, error);
    }
    if (status == GYRE_OK && training_is_due(&active, &totals, provisional)) {
        status = replace_vocabulary(store, &totals, provisional, &active, error);
        status = status == GYRE_OK ? store_commit(store, error) : status;
    }
    if (status == GYRE_OK && active.id != 0) {
        status = complete_inverted_file(store, &active, !provisional, error);
    }
    return status;
}

static GyreStatus count_waiting(Store *store, int64_t *waiting, GyreError *error) {
    return database_integer(store->database,
                            "SELECT (SELECT max(id) FROM images) - coalesce(max(last_image), 0) FROM segments"
                            " WHERE vocabulary IN (SELECT id FROM vocabularies WHERE active)",
                            NULL, waiting, error);
}

GyreStatus upkeep_catch_up(Store *store, GyreError *error) {
    int64_t waiting = 0;
    GyreStatus status = count_waiting(store, &waiting, error);
    return status == GYRE_OK && !store->is_portion && waiting >= MOST_WAITING_IMAGES
               ? update(store, true, error)
               : status;
}

GyreStatus upkeep_settle_lazily(Store *store, GyreError *error) {
    int64_t waiting = 0;
    Totals totals = {0};
    GyreStatus status = count_waiting(store, &waiting, error);
    status = status == GYRE_OK ? store_totals(store->database, &totals, error) : status;
    int64_t unlinked = 0;
    status = status == GYRE_OK
                 ? database_integer(store->database, "SELECT count(*) FROM unlinked", NULL, &unlinked, error)
                 : status;
    int64_t changes = waiting + unlinked;
    return status == GYRE_OK && (changes >= CHANGES_TOGETHER || changes * LAZY_SHARE > totals.images)
               ? upkeep_settle(store, error)
               : status;
}

GyreStatus upkeep_settle(Store *store, GyreError *error) {
    /* A manifest cannot see which links still lead to files, so it keeps them all. */
    GyreStatus status =
        sharding_is_manifest(&store->sharding) ? GYRE_OK : places_prune(store->database, error);
    status = status == GYRE_OK ? reclaim_images(store, error) : status;
    if (status == GYRE_OK) {
        status = update(store, false, error);
    }
    return status == GYRE_OK ? reclaim_pages(store, error) : status;
}
