/* The public calls that tell of one image. */
#include "base/error.h"
#include "engine/engine.h"
#include "extract/facts/capture.h"
#include "extract/jpeg.h"

#include <stdio.h>
#include <stdlib.h>

enum { LARGEST_THUMBNAIL = 4096 };

GyreStatus gyre_index_features(GyreIndex *index, const char *path, GyreFeatures **result, GyreError *error) {
    *result = NULL;
    Catalog *catalog;
    ImageId image;
    Features features;
    GyreStatus status = index_find_image(index, path, &catalog, &image, error);
    if (status == GYRE_OK) {
        status = catalog_features(catalog, image, FEATURES_ORIENTED, &features, error);
    }
    return status == GYRE_OK ? features_hand_out(&features, result, error) : status;
}

GyreStatus gyre_index_capture(GyreIndex *index, const char *path, const GyreCapture **result,
                              GyreError *error) {
    *result = NULL;
    Catalog *catalog;
    ImageId image;
    const ImageRecord *record = NULL;
    Facts facts = {0};
    GyreStatus status = index_find_image(index, path, &catalog, &image, error);
    status = status == GYRE_OK ? catalog_record(catalog, image, &record, error) : status;
    status = status == GYRE_OK ? catalog_facts(catalog, image, &facts, error) : status;
    if (status == GYRE_OK) {
        Capture capture = capture_of(&facts, record->width, record->height);
        snprintf(index->capture_format, sizeof index->capture_format, "%s",
                 facts.is_raw ? "RAW" : facts.codec);
        index->capture = (GyreCapture){
            index->capture_format, facts.bit_depth,      facts.bands,       facts.has_other_bands != 0,
            capture.optics,        capture.focal_length, capture.has_place, capture.latitude,
            capture.longitude,     capture.altitude};
        *result = &index->capture;
    }
    facts_free(&facts);
    return status;
}

GyreStatus gyre_index_thumbnail(GyreIndex *index, const char *path, int max_side, uint8_t **bytes,
                                size_t *size, GyreError *error) {
    *bytes = NULL;
    if (max_side < 1 || max_side > LARGEST_THUMBNAIL) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "a thumbnail cannot be %d pixels long; ask for 1 to %d",
                    max_side, LARGEST_THUMBNAIL);
    }
    Catalog *catalog;
    ImageId image;
    Picture picture = {0};
    Picture fitted = {0};
    GyreStatus status = max_side <= THUMBNAIL_SIDE || is_key_label(path)
                            ? index_find_image(index, path, &catalog, &image, error)
                            : GYRE_ERROR_ARGUMENT;
    if (status == GYRE_OK && max_side >= THUMBNAIL_SIDE) {
        return catalog_thumbnail(catalog, image, bytes, size, error);
    }
    if (status == GYRE_OK) {
        status = catalog_picture(catalog, image, &picture, error);
    } else if (status == GYRE_ERROR_ARGUMENT) {
        status =
            engine_decode(index->engine, SOURCE_AT(path), WHOLE_IMAGE, max_side * max_side, &picture, error);
    }
    if (status == GYRE_OK) {
        status = picture_fit(&picture, max_side, &fitted, error);
    }
    if (status == GYRE_OK) {
        status = jpeg_encode(&fitted, THUMBNAIL_QUALITY, bytes, size, error);
    }
    picture_free(&picture);
    picture_free(&fitted);
    return status;
}

GyreStatus gyre_render(GyreEngine *engine, const GyreSource *source, int max_pixels, uint8_t **bytes,
                       size_t *size, GyreError *error) {
    *bytes = NULL;
    if (max_pixels < 1) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "a picture cannot have %d pixels; ask for 1 or more",
                    max_pixels);
    }
    Picture picture;
    GyreStatus status = engine_decode(engine, source, WHOLE_IMAGE, max_pixels, &picture, error);
    status = status == GYRE_OK ? jpeg_encode(&picture, JPEG_FULL_COLOUR_QUALITY, bytes, size, error) : status;
    picture_free(&picture);
    return status;
}

GyreStatus describe_file(Catalog *catalog, const FileRecord *file, const ImageRecord *record,
                         GyreFile *described, GyreError *error) {
    const KeyRecord *keyed = &(KeyRecord){0};
    GyreStatus status = is_key_label(file->path) ? catalog_key(catalog, file, &keyed, error) : GYRE_OK;
    if (status == GYRE_OK) {
        *described = (GyreFile){file->path,
                                (uint64_t)file->stamp.size,
                                catalog_public_number(catalog, file->image),
                                record->width,
                                record->height,
                                record->origin.orientation,
                                keyed->key,
                                keyed->view,
                                keyed->data,
                                keyed->source};
    }
    return status;
}

GyreStatus index_describe_file(Catalog *catalog, const FileRecord *file, GyreFile *described,
                               GyreError *error) {
    const ImageRecord *record;
    GyreStatus status = catalog_record(catalog, file->image, &record, error);
    return status == GYRE_OK ? describe_file(catalog, file, record, described, error) : status;
}
