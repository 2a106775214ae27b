/* All that Gyre keeps of an image. Whatever else an index holds is derived from this. */
#ifndef GYRE_EXTRACT_ANALYSIS_H
#define GYRE_EXTRACT_ANALYSIS_H

#include "extract/colour.h"
#include "extract/decode.h"
#include "extract/extractor.h"

enum { THUMBNAIL_SIDE = 256, THUMBNAIL_QUALITY = 85 };

typedef struct {
    Features features;
    Colour colour;
    uint8_t *thumbnail; /* a JPEG, upright, THUMBNAIL_SIDE pixels long at most */
    size_t thumbnail_size;
    Origin origin;
    bool damaged; /* as in Decoded; not stored */
} Analysis;

/* As with image_file_read, the caller names the file in the message. */
GyreStatus analysis_run(Extractor *extractor, const ImageFile *file, GyreBox box,
                        const ExtractSettings *settings, Analysis *analysis, GyreError *error);
void analysis_free(Analysis *analysis);

/* A stored thumbnail's pixels. */
GyreStatus thumbnail_decode(const uint8_t *bytes, size_t size, Picture *picture, GyreError *error);

#endif
