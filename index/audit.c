#include "index/audit.h"

#include "base/error.h"
#include "base/memory.h"
#include "index/details.h"
#include "index/feature_rows.h"
#include "index/files.h"
#include "index/inverted/cursor.h"
#include "index/inverted/training.h"
#include "index/links.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const Store *store;
    Database *database;
    ImageIds images;
} Audit;

/* Each gives 1 if something is wrong. */
static const struct {
    const char *sql, *part;
} QUESTIONS[] = {
    {"SELECT integrity_check != 'ok' FROM pragma_integrity_check LIMIT 1", "SQLite's pages"},
    {"SELECT count(*) != 4 + (SELECT user_version >= 2 FROM pragma_user_version) FROM sqlite_schema"
     " WHERE type = 'trigger'",
     "its triggers"},
    {"SELECT (SELECT count(*) FROM state) != 1 OR files != (SELECT count(*) FROM files) OR images != (SELECT "
     "count(*) FROM images)"
     " OR features != (SELECT coalesce(sum(feature_count), 0) FROM images) FROM state",
     "its totals"},
    {"SELECT 1 FROM files WHERE image NOT IN (SELECT id FROM images) OR image IN unlinked OR typeof(path) != "
     "'text'"
     " OR NOT (path GLOB '/*' OR path GLOB 'key:?*') LIMIT 1",
     "its list of files"},
    {"SELECT 1 FROM images WHERE id NOT IN (SELECT image FROM files) AND id NOT IN unlinked LIMIT 1",
     "an image has no file"},
    {"SELECT coalesce(sum(active != 0), 0) > 1 OR (count(*) = 0 AND EXISTS (SELECT 1 FROM segments)) FROM "
     "vocabularies",
     "its vocabularies"},
};

static GyreStatus ask_questions(Audit *audit, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < COUNT_OF(QUESTIONS); i++) {
        int64_t is_wrong = 0;
        status = database_integer(audit->database, QUESTIONS[i].sql, NULL, &is_wrong, error);
        status = status == GYRE_OK && is_wrong != 0 ? FAIL_DAMAGED(audit->database, QUESTIONS[i].part, error)
                                                    : status;
    }
    return status;
}

static GyreStatus audit_image(Database *database, ImageId image, GyreError *error) {
    Facts facts = {0};
    uint8_t *thumbnail = NULL;
    size_t size;
    GyreStatus status = GYRE_OK;
    for (FeatureKind kind = 0; status == GYRE_OK && kind < FEATURE_KINDS; kind++) {
        Features features;
        status = feature_rows_get(database, image, kind, &features, error);
        features_free(&features);
    }
    if (status == GYRE_OK) {
        status = images_thumbnail(database, image, &thumbnail, &size, error);
    }
    if (status == GYRE_OK) {
        status = details_facts(database, image, &facts, error);
    }
    facts_free(&facts);
    free(thumbnail);
    return status;
}

static GyreStatus audit_images(Audit *audit, GyreError *error) {
    const Observer *observer = audit->store->observer;
    size_t damaged = 0;
    GyreStatus status = images_list(audit->database, 0, &audit->images, error);
    for (size_t i = 0; status == GYRE_OK && i < audit->images.count; i++) {
        status = audit_image(audit->database, audit->images.items[i], error);
        if (status == GYRE_ERROR_FORMAT) {
            FileList files = {0};
            status = files_of_image(audit->database, audit->images.items[i], 1, &files, error);
            observer_warn(observer, "what the index holds of '%s' is damaged",
                          files.count > 0 ? files.items[0].path : "a deleted file");
            file_list_free(&files);
            damaged++;
        }
        status = status == GYRE_OK
                     ? observer_progress(observer, "checking", i + 1, audit->images.count, error)
                     : status;
    }
    return status == GYRE_OK && damaged > 0 ? FAIL_DAMAGED(audit->database, "some of its images", error)
                                            : status;
}

/* Every posting takes one off its image's length, which must leave 1 where there is an image, and 0 where
 * none is. */
static GyreStatus audit_segment(const Audit *audit, Segment *segment, Lists lists, GyreError *error) {
    size_t list_count = lists_count(lists);
    Cursor cursor;
    bool is_sound = true;
    GyreStatus status = cursor_open(audit->database, segment, 1, NULL, &cursor, error);
    for (uint32_t word = 0; status == GYRE_OK && word < list_count; word++) {
        status = cursor_seek(&cursor, word, error);
        for (size_t i = 0; status == GYRE_OK && i < cursor.total; i++) {
            is_sound &= segment_lengths(segment, cursor.postings[0].images[i])[word / lists.words]-- > 1;
        }
        status = status == GYRE_OK ? observer_progress(audit->store->observer, "checking words", word + 1,
                                                       list_count, error)
                                   : status;
    }
    cursor_close(&cursor);
    for (size_t i = 0; i < segment_length_count(segment); i++) {
        is_sound &= segment->lengths[i] <= 1;
    }
    return status == GYRE_OK && !is_sound ? FAIL_DAMAGED(audit->database, "its inverted file", error)
                                          : status;
}

static bool covers_images(const Segments *segments, const ImageIds *images) {
    const Segment *segment = segments->items;
    for (size_t i = 0; i < images->count && images->items[i] <= segments_end(segments); i++) {
        while (segment->last_image < images->items[i]) {
            segment++;
        }
        if (images->items[i] < segment->first_image || *segment_lengths(segment, images->items[i]) == 0) {
            return false;
        }
    }
    return true;
}

static GyreStatus audit_inverted_file(const Audit *audit, bool active, GyreError *error) {
    VocabularyRecord record;
    Vocabulary *vocabulary = NULL;
    Segments segments = {0};
    GyreStatus status = training_find(audit->database, active, &record, error);
    if (status != GYRE_OK || record.id == 0) {
        return status;
    }
    status = training_load(audit->database, &record, audit->store->level, &vocabulary, error);
    if (status == GYRE_OK) {
        status = segments_load(audit->database, record.id, vocabulary_lists(vocabulary), &segments, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < segments.count; i++) {
        status = audit_segment(audit, &segments.items[i], vocabulary_lists(vocabulary), error);
    }
    if (status == GYRE_OK && segments.count > 0 && !covers_images(&segments, &audit->images)) {
        status = FAIL_DAMAGED(audit->database, "its inverted file lacks an image", error);
    }
    segments_free(&segments);
    vocabulary_delete(vocabulary);
    return status;
}

GyreStatus audit_index(const Store *store, GyreError *error) {
    Readers *readers;
    GyreStatus status = readers_open(store, &readers, error);
    if (status != GYRE_OK) {
        return status;
    }
    Audit audit = {store, readers_take(readers), {0}};
    database_report_to(audit.database, store->observer, "checking pages");
    status = ask_questions(&audit, error);
    database_report_to(audit.database, NULL, NULL);
    status = status == GYRE_OK ? audit_images(&audit, error) : status;
    status = status == GYRE_OK ? audit_inverted_file(&audit, true, error) : status;
    status = status == GYRE_OK ? audit_inverted_file(&audit, false, error) : status;
    status = status == GYRE_OK ? links_audit(audit.database, error) : status;
    readers_give_back(readers, audit.database);
    readers_close(readers);
    free(audit.images.items);
    return status;
}
