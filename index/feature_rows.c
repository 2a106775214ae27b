#include "index/feature_rows.h"

#include "base/error.h"
#include "base/memory.h"
#include "index/compact_features.h"
#include "index/schema.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PLAIN_FEATURE_BYTES = sizeof(Keypoint) + SIFT_SIZE };

static const struct {
    const char *name, *get_checksum;
} TABLES[FEATURE_KINDS] = {
    [FEATURES_ORIENTED] = {"features", "SELECT checksum FROM features WHERE image = ?"},
    [FEATURES_UPRIGHT] = {"upright", "SELECT checksum FROM upright WHERE image = ?"},
};

static int64_t plain_checksum(const Features *features) {
    return checksum(features->descriptors, (size_t)features->count * SIFT_SIZE,
                    checksum(features->keypoints, features->count * sizeof(Keypoint), 0));
}

GyreStatus feature_rows_put(Database *database, ImageId image, FeatureKind kind, const Features *features,
                            bool is_compact, GyreError *error) {
    size_t count = (size_t)features->count;
    size_t size = count * (is_compact ? COMPACT_FEATURE_BYTES : PLAIN_FEATURE_BYTES);
    uint8_t *data = array_new(size, 1);
    if (data == NULL) {
        return FAIL_MEMORY(error);
    }
    is_compact &= count > 0;
    if (is_compact) {
        compact_features_pack(features, data);
    } else {
        memcpy(mempcpy(data, features->keypoints, count * sizeof(Keypoint)), features->descriptors,
               count * SIFT_SIZE);
    }
    Value sum = INTEGER(is_compact ? checksum(data, size, 0) : plain_checksum(features));
    GyreStatus status =
        kind == FEATURES_ORIENTED
            ? database_run(database, "INSERT INTO features VALUES (?, ?, ?)",
                           VALUES(INTEGER(image), sum, BLOB(data, size)), error)
            : database_run(database, "REPLACE INTO upright VALUES (?, ?, ?, ?)",
                           VALUES(INTEGER(image), sum, INTEGER(count), BLOB(data, size)), error);
    free(data);
    return status;
}

GyreStatus feature_rows_are_compact(Database *database, ImageId image, bool *is_compact, GyreError *error) {
    int64_t answer = 0;
    GyreStatus status = database_integer(
        database,
        "SELECT length(data) = ? * feature_count FROM features JOIN images ON id = image WHERE id = ?",
        VALUES(INTEGER(COMPACT_FEATURE_BYTES), INTEGER(image)), &answer, error);
    *is_compact = answer != 0;
    return status;
}

/* Written so that NaN fails. The bounds are loose: they only keep later arithmetic finite. */
static bool keypoints_are_sound(const Features *features) {
    float side = (float)features->width + (float)features->height;
    int sound = 1;
    for (int i = 0; i < features->count; i++) {
        const Keypoint *point = &features->keypoints[i];
        sound &= (fabsf(point->x) <= side) & (fabsf(point->y) <= side) & (point->scale > 0.01F) &
                 (point->scale <= 4 * side) & (fabsf(point->angle) <= 8);
    }
    return sound;
}

static bool read_plain(Stream *stream, int64_t expected, Features *features) {
    size_t count = (size_t)features->count;
    stream_read(stream, 0, features->keypoints, count * sizeof(Keypoint));
    stream_read(stream, count * sizeof(Keypoint), features->descriptors, count * SIFT_SIZE);
    return plain_checksum(features) == expected && keypoints_are_sound(features);
}

static GyreStatus read_compact(Stream *stream, int64_t expected, Features *features, bool *is_sound,
                               GyreError *error) {
    uint8_t *data = array_new(stream->size, 1);
    if (data == NULL) {
        return FAIL_MEMORY(error);
    }
    stream_read(stream, 0, data, stream->size);
    *is_sound = checksum(data, stream->size, 0) == expected;
    compact_features_unpack(data, features);
    free(data);
    return GYRE_OK;
}

/* The size of the row tells its form. */
static GyreStatus read_features(Database *database, ImageId image, FeatureKind kind, Features *features,
                                GyreError *error) {
    int64_t expected = 0;
    GyreStatus status =
        database_integer(database, TABLES[kind].get_checksum, VALUES(INTEGER(image)), &expected, error);
    if (status != GYRE_OK) {
        return status;
    }
    size_t count = (size_t)features->count;
    Stream stream = stream_open(database, TABLES[kind].name, image);
    bool is_sound = false;
    if (stream.size == count * PLAIN_FEATURE_BYTES) {
        is_sound = read_plain(&stream, expected, features);
    } else if (stream.size == count * COMPACT_FEATURE_BYTES) {
        status = read_compact(&stream, expected, features, &is_sound, error);
    }
    GyreStatus closed = stream_close(&stream, error);
    status = closed != GYRE_OK ? closed : status;
    return status == GYRE_OK && !is_sound ? FAIL_DAMAGED(database, "an image's features", error) : status;
}

static GyreStatus count_upright(Database *database, ImageId image, int *count, GyreError *error) {
    bool has_table = false;
    int64_t stated = 0;
    GyreStatus status = schema_has_facts(database, &has_table, error);
    if (has_table) {
        /* No row has a count of 0. */
        status = database_integer(database, "SELECT iif(count = 0, -1, count) FROM upright WHERE image = ?",
                                  VALUES(INTEGER(image)), &stated, error);
    }
    bool is_sound = stated >= 0 && stated <= MAX_FEATURES;
    *count = is_sound ? (int)stated : 0;
    return is_sound ? status : FAIL_DAMAGED(database, "an image's features", error);
}

GyreStatus feature_rows_get(Database *database, ImageId image, FeatureKind kind, Features *features,
                            GyreError *error) {
    *features = (Features){0};
    ImageRecord record;
    GyreStatus status = images_record(database, image, &record, error);
    int count = record.feature_count;
    if (status == GYRE_OK && kind == FEATURES_UPRIGHT) {
        status = count_upright(database, image, &count, error);
    }
    if (status == GYRE_OK) {
        status = features_new(record.width, record.height, count, features, error);
    }
    if (status == GYRE_OK && (kind == FEATURES_ORIENTED || count > 0)) {
        status = read_features(database, image, kind, features, error);
    }
    if (status != GYRE_OK) {
        features_free(features);
    }
    return status;
}
