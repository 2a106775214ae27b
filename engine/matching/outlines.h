/* Where one image lies in another, each time that it appears there. */
#ifndef GYRE_ENGINE_MATCHING_OUTLINES_H
#define GYRE_ENGINE_MATCHING_OUTLINES_H

#include "engine/matching/comparison.h"

enum { MOST_OUTLINES = 12 };

typedef struct {
    size_t count;
    GyreOutline items[MOST_OUTLINES];
    bool are_in_a; /* they are B's outlines; if not, they are A's in B */
} Outlines;

/* Of a picture of this size under a homography. Returns false if a corner lands behind the camera. */
bool outline_of(const Matrix *homography, int width, int height, GyreOutline *outline);

double outline_area(const GyreOutline *outline);

/* From a verified comparison of these two views. It matches again with what lies outside the outlines so far.
 */
GyreStatus outlines_find(const GyreEngine *engine, const View *a, const View *b, const Comparison *first,
                         Outlines *outlines, GyreError *error);

#endif
