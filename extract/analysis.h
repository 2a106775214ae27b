/* All that Gyre keeps of an image. Whatever else an index holds is derived from this. */
#ifndef GYRE_EXTRACT_ANALYSIS_H
#define GYRE_EXTRACT_ANALYSIS_H

#include "extract/colour.h"
#include "extract/decode.h"
#include "extract/extractor.h"
#include "extract/facts/facts.h"

enum { THUMBNAIL_SIDE = 256, THUMBNAIL_QUALITY = 85 };

typedef struct {
    Features features;
    Features upright; /* none, unless the settings ask for them */
    bool is_compact;  /* an index is to store the features so */
    Colour colour;
    uint8_t *thumbnail; /* a JPEG, upright, THUMBNAIL_SIDE pixels long at most */
    size_t thumbnail_size;
    Decoding decoding;  /* only its origin is stored as it is */
    char settings[128]; /* that the features were extracted with; empty if that is not known */
    Facts facts;        /* unknown until they are read with inspect_file */
} Analysis;

/* Raise it when the same settings give other features. */
enum { EXTRACTOR_VERSION = 3 };

/* As with image_file_read, the caller names the file in the message. */
GyreStatus analysis_run(Extractor *extractor, const ImageFile *file, GyreBox box,
                        const ExtractSettings *settings, Analysis *analysis, GyreError *error);
void analysis_free(Analysis *analysis);

/* A stored thumbnail's pixels. */
GyreStatus thumbnail_decode(const uint8_t *bytes, size_t size, Picture *picture, GyreError *error);

#endif
