#include "index/images.h"

#include "base/error.h"
#include "base/memory.h"
#include "index/details.h"
#include "index/feature_rows.h"

#include <stdlib.h>
#include <string.h>

static GyreStatus to_image_id(Database *database, int64_t number, ImageId *image, GyreError *error) {
    bool is_sound = number >= 0 && number <= MAX_IMAGE_ID;
    *image = is_sound ? (ImageId)number : 0;
    return is_sound ? GYRE_OK : FAIL_DAMAGED(database, "an image's number", error);
}

GyreStatus images_find(Database *database, const ContentHash *hash, ImageId *image, GyreError *error) {
    int64_t number = 0;
    GyreStatus status = database_integer(database, "SELECT id FROM images WHERE hash = ?",
                                         VALUES(BLOB(hash, sizeof *hash)), &number, error);
    return status == GYRE_OK ? to_image_id(database, number, image, error) : status;
}

GyreStatus images_last(Database *database, ImageId *image, GyreError *error) {
    int64_t number = 0;
    GyreStatus status = database_integer(database, "SELECT max(id) FROM images", NULL, &number, error);
    return status == GYRE_OK ? to_image_id(database, number, image, error) : status;
}

/* Over the fields that format 1 had, so that the struct is free to change. */
static int64_t record_checksum(const ImageRecord *record) {
    const Origin *origin = &record->origin;
    const int32_t numbers[] = {record->width,       record->height,         origin->quality,
                               origin->orientation, origin->has_more_pages, record->feature_count};
    uint8_t bytes[sizeof(ContentHash) + sizeof numbers + sizeof(Colour)];
    memcpy(mempcpy(mempcpy(bytes, &record->hash, sizeof(ContentHash)), numbers, sizeof numbers),
           &record->colour, sizeof(Colour));
    return checksum(bytes, sizeof bytes, 0);
}

ImageRecord image_record_of(const ContentHash *hash, const Analysis *analysis) {
    const Features *features = &analysis->features;
    return (ImageRecord){*hash,           features->width, features->height, analysis->decoding.origin,
                         features->count, analysis->colour};
}

GyreStatus images_add(Database *database, const ContentHash *hash, const Analysis *analysis, ImageId *image,
                      GyreError *error) {
    ImageRecord record = image_record_of(hash, analysis);
    GyreStatus status =
        database_run(database, "INSERT INTO images VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                     VALUES(BLOB(hash, sizeof *hash), INTEGER(record.width), INTEGER(record.height),
                            INTEGER(record.origin.quality), INTEGER(record.origin.orientation),
                            INTEGER(record.origin.has_more_pages), INTEGER(record.feature_count),
                            INTEGER(record_checksum(&record)), BLOB(&record.colour, sizeof record.colour)),
                     error);
    if (status == GYRE_OK) {
        status = images_find(database, hash, image, error);
    }
    if (status == GYRE_OK) {
        status = feature_rows_put(database, *image, FEATURES_ORIENTED, &analysis->features,
                                  analysis->is_compact, error);
    }
    if (status == GYRE_OK && analysis->upright.count > 0) {
        status = feature_rows_put(database, *image, FEATURES_UPRIGHT, &analysis->upright,
                                  analysis->is_compact, error);
    }
    if (status == GYRE_OK) {
        status = database_run(database, "INSERT INTO thumbnails VALUES (?, ?, ?)",
                              VALUES(INTEGER(*image),
                                     INTEGER(checksum(analysis->thumbnail, analysis->thumbnail_size, 0)),
                                     BLOB(analysis->thumbnail, analysis->thumbnail_size)),
                              error);
    }
    return status == GYRE_OK ? details_add(database, *image, analysis, error) : status;
}

static bool copy_column(Rows *rows, int column, void *bytes, size_t size) {
    size_t stored_size;
    const void *stored = rows_blob(rows, column, &stored_size);
    if (stored_size == size) {
        memcpy(bytes, stored, size);
    }
    return stored_size == size;
}

GyreStatus images_record(Database *database, ImageId image, ImageRecord *record, GyreError *error) {
    Rows rows = database_select(database,
                                "SELECT hash, width, height, quality, feature_count, checksum, colour, "
                                "orientation, has_more_pages FROM images WHERE id = ?",
                                VALUES(INTEGER(image)));
    *record = (ImageRecord){0};
    bool sound = rows_next(&rows);
    if (sound) {
        *record = (ImageRecord){
            .width = (int)rows_integer(&rows, 1),
            .height = (int)rows_integer(&rows, 2),
            .origin = {(int)rows_integer(&rows, 3), (int)rows_integer(&rows, 7), (int)rows_integer(&rows, 8)},
            .feature_count = (int)rows_integer(&rows, 4)};
        sound = copy_column(&rows, 0, &record->hash, sizeof record->hash) &&
                copy_column(&rows, 6, &record->colour, sizeof record->colour) &&
                record_checksum(record) == rows_integer(&rows, 5) && record->width > 0 &&
                record->height > 0 && record->feature_count >= 0 && record->feature_count <= MAX_FEATURES &&
                colour_is_sound(&record->colour);
    }
    return rows_end(&rows, sound ? GYRE_OK : FAIL_DAMAGED(database, "an image's record", error), error);
}

GyreStatus images_thumbnail(Database *database, ImageId image, uint8_t **bytes, size_t *size,
                            GyreError *error) {
    *bytes = NULL;
    *size = 0;
    Rows rows = database_select(database, "SELECT checksum, data FROM thumbnails WHERE image = ?",
                                VALUES(INTEGER(image)));
    const void *stored = rows_next(&rows) ? rows_blob(&rows, 1, size) : NULL;
    GyreStatus status = GYRE_OK;
    if (*size == 0 || checksum(stored, *size, 0) != rows_integer(&rows, 0)) {
        status = FAIL_DAMAGED(database, "an image's thumbnail", error);
    } else {
        *bytes = array_copy(stored, *size, 1);
        status = *bytes != NULL ? GYRE_OK : FAIL_MEMORY(error);
    }
    return rows_end(&rows, status, error);
}

static GyreStatus collect(Rows rows, ImageIds *images, GyreError *error) {
    *images = (ImageIds){0};
    GyreStatus status = GYRE_OK;
    while (status == GYRE_OK && rows_next(&rows)) {
        status =
            array_reserve(&images->items, &images->capacity, images->count + 1, sizeof(ImageId))
                ? to_image_id(rows.database, rows_integer(&rows, 0), &images->items[images->count++], error)
                : FAIL_MEMORY(error);
    }
    status = rows_end(&rows, status, error);
    if (status != GYRE_OK) {
        free(images->items);
        *images = (ImageIds){0};
    }
    return status;
}

GyreStatus images_list(Database *database, ImageId after, ImageIds *images, GyreError *error) {
    GyreStatus status = collect(
        database_select(database, "SELECT id FROM images WHERE id > ? ORDER BY id", VALUES(INTEGER(after))),
        images, error);
    for (size_t i = 0; i < images->count; i++) {
        if (images->items[i] <= (i > 0 ? images->items[i - 1] : after)) {
            free(images->items);
            *images = (ImageIds){0};
            return FAIL_DAMAGED(database, "the order of its images", error);
        }
    }
    return status;
}

GyreStatus images_list_by_hash(Database *database, ImageIds *images, GyreError *error) {
    return collect(database_select(database, "SELECT id FROM images ORDER BY hash", NULL), images, error);
}

GyreStatus images_list_uninspected(Database *database, ImageIds *images, GyreError *error) {
    return collect(database_select(database, "SELECT image FROM uninspected", NULL), images, error);
}

GyreStatus images_list_unlinked(Database *database, ImageIds *images, GyreError *error) {
    return collect(database_select(database, "SELECT image FROM unlinked", NULL), images, error);
}
