/* Images by their content. Each has a number from 1 up, which is never used again. */
#ifndef GYRE_INDEX_IMAGES_H
#define GYRE_INDEX_IMAGES_H

#include "extract/analysis.h"
#include "extract/content_hash.h"
#include "index/database.h"

typedef uint32_t ImageId;

/* Arrays are indexed by these numbers. */
enum { MAX_IMAGE_ID = 1 << 28 };

typedef struct {
    ContentHash hash;
    int width, height;
    Origin origin;
    int feature_count;
    Colour colour;
} ImageRecord;

ImageRecord image_record_of(const ContentHash *hash, const Analysis *analysis);

/* `*image` is 0 if there is none with this content. */
GyreStatus images_find(Database *database, const ContentHash *hash, ImageId *image, GyreError *error);

/* The highest number in use, or 0. */
GyreStatus images_last(Database *database, ImageId *image, GyreError *error);

GyreStatus images_add(Database *database, const ContentHash *hash, const Analysis *analysis, ImageId *image,
                      GyreError *error);

/* The readers trust nothing stored: what they return has passed its checksum, and its numbers make sense. */
GyreStatus images_record(Database *database, ImageId image, ImageRecord *record, GyreError *error);
/* The caller frees the JPEG. */
GyreStatus images_thumbnail(Database *database, ImageId image, uint8_t **bytes, size_t *size,
                            GyreError *error);

typedef struct {
    ImageId *items;
    size_t count, capacity;
} ImageIds;

/* Those numbered above `after`, rising. */
GyreStatus images_list(Database *database, ImageId after, ImageIds *images, GyreError *error);

/* All, in an order that depends on their content alone. */
GyreStatus images_list_by_hash(Database *database, ImageIds *images, GyreError *error);

/* Those whose facts have yet to be read from a file. */
GyreStatus images_list_uninspected(Database *database, ImageIds *images, GyreError *error);

/* Those that have lost their last file, whether deleted yet or not. */
GyreStatus images_list_unlinked(Database *database, ImageIds *images, GyreError *error);

#endif
