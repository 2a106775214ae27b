/* How two images are cut into strips that show the same part of the picture, and that fit in memory. */
#ifndef GYRE_ENGINE_DUPLICATES_CONFIRM_STRIPS_H
#define GYRE_ENGINE_DUPLICATES_CONFIRM_STRIPS_H

#include "engine/duplicates/confirm/resample.h"
#include "engine/duplicates/evidence.h"
#include "index/images.h"

/* A window has about this many pixels at most. */
enum { STRIP_PIXELS = 26000000 };

/* The coarse image is read as it is stored. The fine one is transposed to suit, and is shrunk if it is very
 * much finer. */
typedef struct {
    int coarse; /* 0 or 1 */
    int shrink;
    bool is_transposed;
    double sizes[2][2];   /* the width and height of the coarse one, and of the fine one, as they are read */
    Matrix to_upright[2]; /* for each of those, from the pixels as they are read */
    AxisMap map;          /* from the coarse one to the fine one */
    double uncertainty;   /* of that, in coarse pixels */
    Rect shared;          /* of the coarse one */
    int strip_height, strip_count;
} Strips;

/* False if the map is none that could lay the two on each other. */
bool strips_plan(const ImageRecord *const records[2], const Resemblance *resemblance, Strips *strips);

/* The rows of a strip in the coarse image, from edge to edge. */
Rect strips_core(const Strips *strips, int number);

/* What must be read to compare those: of the coarse image for side 0, and of the fine one for side 1. */
WindowRequest strips_request(const Strips *strips, int number, int side);

#endif
