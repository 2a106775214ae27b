/* Which bands of an image are its colours and its alpha. */
#ifndef GYRE_EXTRACT_VIPS_BANDS_H
#define GYRE_EXTRACT_VIPS_BANDS_H

#include "extract/image_file.h"
#include "extract/vips_library.h"

typedef struct {
    int colours; /* 1 or 3 */
    bool has_alpha;
    bool has_others; /* the file has bands that were converted or dropped */
    VipsBandFormat format;
    float opaque;   /* the alpha of a solid pixel */
    double no_data; /* the value that marks a pixel as missing, or NaN */
} Bands;

/* Leaves the image grey or RGB, with any alpha as its last band. False if libvips fails. */
bool vips_arrange_bands(const VipsLibrary *vips, const ImageFile *file, VipsImage **image, Bands *bands);

#endif
