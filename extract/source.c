#include "extract/source.h"

#include "base/error.h"
#include "extract/raster.h"

#include <stdio.h>

GyreStatus source_read(const GyreSource *source, ImageFile *file, GyreError *error) {
    *file = (ImageFile){0};
    if ((source->path != NULL) + (source->bytes != NULL) + (source->pixels != NULL) != 1) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "a source needs one of a path, bytes and pixels; set just one");
    }
    return source->path != NULL    ? image_file_read(source->path, file, error)
           : source->bytes != NULL ? image_file_borrow(source->bytes, source->size, file, error)
                                   : raster_wrap(source, file, error);
}

SourceLabel source_label(size_t place) {
    SourceLabel label;
    snprintf(label.text, sizeof label.text, "memory:%zu", place);
    return label;
}
