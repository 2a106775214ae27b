/* From any image that a caller gives to an image file's bytes. */
#ifndef GYRE_EXTRACT_SOURCE_H
#define GYRE_EXTRACT_SOURCE_H

#include "extract/image_file.h"

#include <gyre/gyre.h>

#define SOURCE_AT(file_path) (&(GyreSource){.path = (file_path)})

/* As image_file_read. Pixels become an uncompressed TIFF, so that all that works on files works on them. */
GyreStatus source_read(const GyreSource *source, ImageFile *file, GyreError *error);

static inline bool source_is_empty(const GyreSource *source) {
    return source->path == NULL && source->bytes == NULL && source->pixels == NULL;
}

/* What results call an image that has no path, by its place among those that were given. */
typedef struct {
    char text[32];
} SourceLabel;

SourceLabel source_label(size_t place);

/* For messages. */
static inline const char *source_name(const GyreSource *source) {
    return source->path != NULL     ? source->path
           : source->pixels != NULL ? "the pixels given"
                                    : "the bytes given";
}

#endif
