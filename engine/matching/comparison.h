/* Two images matched and verified. */
#ifndef GYRE_ENGINE_MATCHING_COMPARISON_H
#define GYRE_ENGINE_MATCHING_COMPARISON_H

#include "base/packet.h"
#include "engine/engine.h"
#include "engine/geometry/tentative.h"
#include "engine/matching/verdict.h"
#include "engine/matching/view.h"
#include "engine/transport/descriptor/search.h"

/* In the pixels of the two images as they are, not as mirrored. Unless it is `verified`, its inliers and its
 * homography are only a lead: the best that was found. */
typedef struct {
    bool verified;
    bool is_shared_mark; /* not verified, although the inliers are no coincidence */
    bool is_pasted_mark; /* one of those that is aligned as only a watermark, a stamp or a border is */
    ViewReading reading; /* of A */
    MatchEvidence evidence;
    int planar_count; /* the homography's inliers; 0 if there is none */
    Matrix homography;
    double overlap;
    double distance;
    double score; /* the priced matches, each counted from 1 down to 0 as its price grows */
    size_t inlier_count;
    GyreCorrespondence *inliers;
    /* The matches that count: the inliers, then those that nearly are; with no geometry, the most distinctive
     * one. */
    size_t priced_count;
    Histograms (*histograms)[2]; /* of each, in A and in B */
} Comparison;

/* Matches the features, finds their geometry and judges it. The distance and the score are left to
 * price_comparisons. Only A may have another reading than the plain one. */
GyreStatus compare_unpriced(const GyreEngine *engine, HistogramSearch search, const View *a, const View *b,
                            Comparison *comparison, GyreError *error);

/* The same for matches that the caller has chosen. */
GyreStatus compare_matches(const GyreEngine *engine, const View *a, const View *b, const Tentatives *matches,
                           Comparison *comparison, GyreError *error);

/* Puts other matches in the place of its own. Fails only for want of memory. */
bool comparison_take_matches(Comparison *comparison, const View *a, const View *b, const Tentatives *matches,
                             Subset inliers, Subset others);

/* Both steps for one pair. Free the comparison also after a failure. */
GyreStatus compare_views(const GyreEngine *engine, HistogramSearch search, const View *a, const View *b,
                         Comparison *comparison, GyreError *error);
void comparison_free(Comparison *comparison);

/* For another process. Unpacking fails only for want of memory. */
void comparison_pack(const Comparison *comparison, Packet *packet);
bool comparison_unpack(Bytes *bytes, Comparison *comparison);

/* Sets the verdict from the evidence, for a caller that has added to that or has unwarped the comparison. */
void comparison_judge(const GyreEngine *engine, Comparison *comparison);

/* Scaled so that its last number is 1, or -1 if the first pixel lands behind the camera. */
void comparison_set_homography(Comparison *comparison, Matrix homography);

/* Of two comparisons of one pair. */
bool comparison_is_better(const Comparison *one, const Comparison *other);

/* Leaves the better one in `best`, and frees the other. */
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
