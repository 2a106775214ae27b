/* Whether and how two images overlap, from the two alone. */
#ifndef GYRE_ENGINE_PAIRS_OVERLAP_H
#define GYRE_ENGINE_PAIRS_OVERLAP_H

#include "engine/collection/collection.h"
#include "engine/pairs/ties.h"

/* Where the rest are matched under guidance, only this many features are compared all with all. */
enum { LEADING_FEATURES = 2500 };

/* A comparison as it is stored: with a sample in place of its inliers, which would outweigh all else.
 * Comparing again gives the same ones. */
typedef struct {
    Matrix homography;
    double share, distance, score; /* the first is a GyreMatch's overlap */
    int32_t inlier_count, planar_count;
    float reach;          /* as in Coverage */
    int16_t is_static;    /* the two show one view, from a camera that has not moved */
    int16_t has_backdrop; /* something moves as a whole, and something else keeps its place */
    Ties ties;
} Overlap;

typedef enum {
    GUIDE_NONE,
    GUIDE_PAST_BACKDROP, /* what keeps its place is no evidence, however much of it there is */
    GUIDE_BY_LAYOUT      /* features are sought only near where `expected` puts them */
} GuideKind;

typedef struct {
    GuideKind kind;
    Matrix expected; /* in frame units */
} Guide;

/* From the image `ends.a` to `ends.b`. The overlap has no inliers unless the pair is verified. */
GyreStatus overlap_find(const Collection *collection, LinkEnds ends, const Guide *guide, Overlap *overlap,
                        GyreError *error);

/* The same comparison with its inliers, and under a guided preset with all that they lead to. Free it also
 * after a failure. */
GyreStatus overlap_find_inliers(const Collection *collection, LinkEnds ends, const Guide *guide,
                                Comparison *comparison, GyreError *error);

/* For a result of TASK_OVERLAP. */
bool overlap_is_found(const void *overlap);

#endif
