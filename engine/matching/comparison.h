/* Two images matched, verified, and priced by the solver. */
#ifndef GYRE_ENGINE_MATCHING_COMPARISON_H
#define GYRE_ENGINE_MATCHING_COMPARISON_H

#include "engine/engine.h"
#include "engine/matching/view.h"
#include "engine/transport/descriptor/search.h"

/* In the pixels of the two images as they are, not as mirrored. Unless `verified`, only `support` is set. */
typedef struct {
    bool verified, mirrored;
    int support;      /* as in Verdict */
    int planar_count; /* the homography's inliers; 0 if there is none */
    Matrix homography;
    double spread; /* as in Verdict */
    double overlap;
    double distance;
    double worth; /* the inliers, each counted from 1 down to 0 as its price grows */
    size_t inlier_count;
    GyreCorrespondence *inliers;
    GyreRings *rings; /* NULL until comparison_keep_rings */
} Comparison;

/* `a` may be a mirrored view. */
GyreStatus compare_views(const GyreEngine *engine, RingSearch search, const View *a, const View *b,
                         Comparison *comparison, GyreError *error);

/* The same, but verified from this many inliers on, whatever the preset says. */
GyreStatus compare_views_from(const GyreEngine *engine, RingSearch search, const View *a, const View *b,
                              int least_inliers, Comparison *comparison, GyreError *error);
void comparison_free(Comparison *comparison);

/* Of the two views that were compared. */
GyreStatus comparison_keep_rings(Comparison *comparison, const View *a, const View *b, GyreError *error);

/* Leaves the better of the two in `best`, and frees the other. */
void comparison_keep_better(Comparison *best, Comparison *other);

/* Carries the comparison of a warped A back to A itself. `warp` leads from A to what was compared. */
void comparison_unwarp(Comparison *comparison, Matrix warp);

/* The same for a box that was cut out of A. */
static inline void comparison_unbox(Comparison *comparison, GyreBox box) {
    if (!box_is_whole(box)) {
        comparison_unwarp(comparison, matrix_scaling(1, 1, -box.x, -box.y));
    }
}

/* From A to B becomes from B to A. */
void comparison_reverse(Comparison *comparison);

/* Sets the overlap from the homography, if there is one. */
void comparison_measure_overlap(Comparison *comparison, const Features *a, const Features *b);

/* It points into the comparison. */
GyreMatch comparison_to_match(const Comparison *comparison);

#endif
