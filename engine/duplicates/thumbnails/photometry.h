/* Aligns two thumbnails by their grey levels, and measures what differences are left. */
#ifndef GYRE_ENGINE_DUPLICATES_THUMBNAILS_PHOTOMETRY_H
#define GYRE_ENGINE_DUPLICATES_THUMBNAILS_PHOTOMETRY_H

#include "engine/duplicates/rules/same_picture.h"
#include "extract/picture.h"

typedef struct {
    const Picture *fixed, *moving; /* the fixed one has the coarser pixels */
    Matrix homography;             /* from fixed to moving, in their own pixels */
    double growth;                 /* the area of a fixed pixel, in moving ones */
    double magnification;          /* as in Photometry */
    const uint8_t *ignored;        /* for each fixed pixel */
    bool is_covered;               /* some are ignored */
    float noise;                   /* what compression may have changed, in grey levels */
} ThumbnailPair;

/* The limits say only when another way of measuring is worth a try. Fails only for want of memory. */
bool photometry_measure(const ThumbnailPair *pair, const SamePictureLimits *limits, Photometry *photometry);

#endif
