/* From an image file's bytes to upright pixels. */
#ifndef GYRE_EXTRACT_DECODE_H
#define GYRE_EXTRACT_DECODE_H

#include "extract/image_file.h"
#include "extract/picture.h"

#include <gyre/gyre.h>

/* How the picture was kept in its file. */
typedef struct {
    int quality;        /* a JPEG's quality setting, 1 to 100; 0 for other formats */
    int orientation;    /* the EXIF tag that made it upright, 1 to 8 */
    int has_more_pages; /* 1 for an animation or a document, of which this is the first picture */
} Origin;

/* What decoding a file showed, besides its picture. */
typedef struct {
    Origin origin;
    double pixel_count;
    int bit_depth, bands, frames;
    bool is_float;
    bool is_transparent;
    bool has_other_bands; /* CMYK, Lab, or bands past the colours and the alpha */
    bool is_damaged;      /* part of the picture is missing or garbled */
} Decoding;

typedef struct {
    Picture picture;
    Decoding decoding;
} Decoded;

static inline bool box_is_whole(GyreBox box) {
    return (box.x | box.y | box.width | box.height) == 0;
}

#define WHOLE_IMAGE ((GyreBox){0})

/* Decodes a box of the first page as if it were an image of its own, shrunk to about `max_pixels` at most. As
 * with image_file_read, the caller names the file in the message. */
GyreStatus decode_image(const ImageFile *file, GyreBox box, int max_pixels, Decoded *decoded,
                        GyreError *error);

/* Fails if an image of this size is past the limit. To be asked before any pixel is decoded. */
GyreStatus decode_check_size(double width, double height, size_t file_size, GyreError *error);

#endif
