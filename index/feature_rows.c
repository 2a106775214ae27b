#include "index/feature_rows.h"

#include "base/error.h"
#include "base/memory.h"
#include "index/schema.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FEATURE_BYTES = sizeof(Keypoint) + SIFT_SIZE };

static const struct {
    const char *name, *put, *get_checksum;
} TABLES[FEATURE_KINDS] = {
    [FEATURES_ORIENTED] = {"features", "INSERT INTO features VALUES (?, ?, ?)",
                           "SELECT checksum FROM features WHERE image = ?"},
    [FEATURES_UPRIGHT] = {"upright", "REPLACE INTO upright VALUES (?, ?, ?)",
                          "SELECT checksum FROM upright WHERE image = ?"},
};

static int64_t features_checksum(const Features *features) {
    return checksum(features->descriptors, (size_t)features->count * SIFT_SIZE,
                    checksum(features->keypoints, features->count * sizeof(Keypoint), 0));
}

GyreStatus feature_rows_put(Database *database, ImageId image, FeatureKind kind, const Features *features,
                            GyreError *error) {
    uint8_t *data = array_new(features->count, FEATURE_BYTES);
    if (data == NULL) {
        return FAIL_MEMORY(error);
    }
    memcpy(mempcpy(data, features->keypoints, features->count * sizeof(Keypoint)), features->descriptors,
           (size_t)features->count * SIFT_SIZE);
    GyreStatus status = database_run(database, TABLES[kind].put,
                                     VALUES(INTEGER(image), INTEGER(features_checksum(features)),
                                            BLOB(data, (size_t)features->count * FEATURE_BYTES)),
                                     error);
    free(data);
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
    bool fits = stream.size == count * FEATURE_BYTES;
    if (fits) {
        stream_read(&stream, 0, features->keypoints, count * sizeof(Keypoint));
        stream_read(&stream, count * sizeof(Keypoint), features->descriptors, count * SIFT_SIZE);
    }
    status = stream_close(&stream, error);
    if (status == GYRE_OK &&
        !(fits && features_checksum(features) == expected && keypoints_are_sound(features))) {
        return FAIL_DAMAGED(database, "an image's features", error);
    }
    return status;
}

static GyreStatus count_upright(Database *database, ImageId image, int *count, GyreError *error) {
    int version = 0;
    int64_t size = 0;
    GyreStatus status = schema_version(database, &version, error);
    if (status == GYRE_OK && version >= FORMAT_WITH_FACTS) {
        status = database_integer(database, "SELECT length(data) FROM upright WHERE image = ?",
                                  VALUES(INTEGER(image)), &size, error);
    }
    bool is_sound = size % FEATURE_BYTES == 0 && size / FEATURE_BYTES <= MAX_FEATURES;
    *count = is_sound ? (int)(size / FEATURE_BYTES) : 0;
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
