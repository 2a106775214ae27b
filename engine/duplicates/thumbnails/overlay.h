/* Tests one guess at how two images lie on each other, on their thumbnails. */
#ifndef GYRE_ENGINE_DUPLICATES_THUMBNAILS_OVERLAY_H
#define GYRE_ENGINE_DUPLICATES_THUMBNAILS_OVERLAY_H

#include "engine/duplicates/rules/same_picture.h"
#include "extract/picture.h"

typedef struct {
    const Picture *picture;
    int width, height; /* of the image */
    int quality;       /* of its JPEG file, or 0 */
} Thumbnail;

/* All from the first image to the second, at full size. */
typedef struct {
    Appearance appearance;
    Matrix homography;
    Matrix aligned_map; /* if the appearance is axis-aligned: much more exact than the homography */
} Overlay;

/* Fails only for want of memory. */
bool overlay_try(const Thumbnail thumbnails[2], Matrix homography, const SamePictureLimits *limits,
                 Overlay *overlay);

#endif
