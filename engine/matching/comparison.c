#include "engine/matching/comparison.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/geometry/verify.h"
#include "engine/matching/misalignment.h"
#include "engine/matching/pairing.h"
#include "engine/matching/pricing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Much in the world is nearly symmetric, and matches its mirror image well. So where the plain reading holds
 * too, only a copy counts as mirrored: one with this recall. */
static const double MIRRORED_COPY_RECALL = 0.5;

void comparison_set_homography(Comparison *comparison, Matrix homography) {
    double scale = fmax(fabs(homography.m[8]), 1e-12);
    for (int i = 0; i < 9; i++) {
        comparison->homography.m[i] = homography.m[i] / scale;
    }
}

bool comparison_take_matches(Comparison *comparison, const View *a, const View *b, const Tentatives *matches,
                             Subset inliers, Subset others) {
    free(comparison->inliers);
    free(comparison->histograms);
    comparison->inlier_count = (size_t)inliers.count;
    comparison->priced_count = (size_t)inliers.count + (size_t)others.count;
    comparison->inliers = array_new(inliers.count, sizeof *comparison->inliers);
    comparison->histograms = array_new(comparison->priced_count, sizeof *comparison->histograms);
    if (comparison->inliers == NULL || comparison->histograms == NULL) {
        return false;
    }
    for (int i = 0; i < inliers.count + others.count; i++) {
        const Tentative *match =
            &matches->items[i < inliers.count ? inliers.items[i] : others.items[i - inliers.count]];
        const Keypoint *from = &a->features.keypoints[match->a_feature];
        const Keypoint *to = &b->features.keypoints[match->b_feature];
        if (i < inliers.count) {
            comparison->inliers[i] =
                (GyreCorrespondence){from->x, from->y, to->x, to->y, match->a_feature, match->b_feature};
        }
        comparison->histograms[i][0] = a->histograms[match->a_feature];
        comparison->histograms[i][1] = b->histograms[match->b_feature];
    }
    return true;
}

static MatchEvidence evidence_of(const Tentatives *matches, const Consensus *consensus) {
    Subset inliers = consensus->inliers;
    MatchEvidence evidence = {
        .inliers = inliers.count, .significance = consensus->significance, .spread = consensus->spread};
    for (int i = 0; i < inliers.count; i++) {
        evidence.cost += matches->items[inliers.items[i]].cost / (double)inliers.count;
    }
    int cheap_inliers = 0;
    int cheap = 0;
    for (int i = 0; i < inliers.count; i++) {
        cheap_inliers += matches->items[inliers.items[i]].cost <= evidence.cost;
    }
    for (int i = 0; i < matches->count; i++) {
        cheap += matches->items[i].cost <= evidence.cost;
    }
    evidence.precision = (cheap_inliers + 1.0) / (cheap + 1);
    return evidence;
}

static bool gather_evidence(const View *a, const View *b, const Tentatives *matches, const Geometry *geometry,
                            const MatchLimits *limits, Comparison *comparison) {
    MatchEvidence planar = evidence_of(matches, &geometry->planar);
    MatchEvidence epipolar = evidence_of(matches, &geometry->epipolar);
    bool is_flat = match_beats_chance(&planar, limits);
    bool is_deep = match_beats_chance(&epipolar, limits) &&
                   (!is_flat || epipolar.inliers >= EPIPOLAR_MARGIN * planar.inliers);
    int most_distinctive[] = {0};
    Subset others = is_deep              ? (Subset){0}
                    : planar.inliers > 0 ? geometry->near_misses
                                         : (Subset){most_distinctive, matches->count > 0};
    if (!comparison_take_matches(comparison, a, b, matches,
                                 is_deep ? geometry->epipolar.inliers : geometry->planar.inliers, others)) {
        return false;
    }
    comparison->evidence = is_deep ? epipolar : planar;
    comparison->planar_count = is_flat || !is_deep ? planar.inliers : 0;
    if (comparison->planar_count > 0) {
        comparison_set_homography(comparison, matrix_then(matrix_then(view_frame(a), geometry->homography),
                                                          matrix_inverse(view_frame(b))));
    }
    if (is_flat || is_deep) {
        comparison->evidence.coverage = coverage_measure(a, b, is_flat ? &comparison->homography : NULL,
                                                         comparison->inliers, comparison->inlier_count);
    }
    return true;
}

static MatchLimits limits_of(const GyreEngine *engine) {
    return match_limits(engine->settings.verify.min_inliers, engine->settings.verify.significance);
}

void comparison_judge(const GyreEngine *engine, Comparison *comparison) {
    comparison->evidence.misalignment = misalignment_of(comparison->inliers, comparison->inlier_count);
    MatchLimits limits = limits_of(engine);
    MatchVerdict verdict = match_judge(&comparison->evidence, &limits);
    comparison->verified = verdict == MATCH_VERIFIED;
    comparison->is_shared_mark = verdict == MATCH_SHARED_MARK;
    comparison->is_pasted_mark =
        comparison->is_shared_mark && comparison->evidence.misalignment < limits.aligned_within;
}

GyreStatus compare_matches(const GyreEngine *engine, const View *a, const View *b, const Tentatives *matches,
                           Comparison *comparison, GyreError *error) {
    MatchLimits limits = limits_of(engine);
    Geometry geometry = {0};
    *comparison = (Comparison){.reading = a->reading};
    bool done =
        geometry_find(matches, &geometry) && gather_evidence(a, b, matches, &geometry, &limits, comparison);
    geometry_free(&geometry);
    if (!done) {
        comparison_free(comparison);
        return FAIL_MEMORY(error);
    }
    comparison_judge(engine, comparison);
    if (a->reading == READ_MIRRORED) {
        comparison_unwarp(comparison, matrix_scaling(-1, 1, a->features.width - 1, 0));
    }
    comparison->overlap = comparison->evidence.spread;
    comparison_measure_overlap(comparison, &a->features, &b->features);
    return GYRE_OK;
}

GyreStatus compare_unpriced(const GyreEngine *engine, HistogramSearch search, const View *a, const View *b,
                            Comparison *comparison, GyreError *error) {
    Tentatives matches;
    *comparison = (Comparison){0};
    GyreStatus status = pair_features(engine->level, search, a, b, engine->settings.verify.ratio, &matches)
                            ? compare_matches(engine, a, b, &matches, comparison, error)
                            : FAIL_MEMORY(error);
    free(matches.items);
    return status;
}

GyreStatus compare_views(const GyreEngine *engine, HistogramSearch search, const View *a, const View *b,
                         Comparison *comparison, GyreError *error) {
    GyreStatus status = compare_unpriced(engine, search, a, b, comparison, error);
    return status == GYRE_OK ? price_comparisons(engine, &comparison, 1, error) : status;
}

void comparison_free(Comparison *comparison) {
    free(comparison->histograms);
    free(comparison->inliers);
    *comparison = (Comparison){0};
}

void comparison_pack(const Comparison *comparison, Packet *packet) {
    packet_put(packet, comparison, sizeof *comparison);
    packet_put(packet, comparison->inliers, comparison->inlier_count * sizeof *comparison->inliers);
    packet_put(packet, comparison->histograms, comparison->priced_count * sizeof *comparison->histograms);
}

bool comparison_unpack(Bytes *bytes, Comparison *comparison) {
    *comparison = *(const Comparison *)bytes_take(bytes).start;
    comparison->inliers = bytes_take_copy(bytes);
    comparison->histograms = bytes_take_copy(bytes);
    return comparison->inliers != NULL && comparison->histograms != NULL;
}

bool comparison_is_better(const Comparison *one, const Comparison *other) {
    bool is_mirrored = one->reading == READ_MIRRORED;
    const Comparison *mirrored = is_mirrored ? one : other;
    const Comparison *unmirrored = is_mirrored ? other : one;
    if (is_mirrored != (other->reading == READ_MIRRORED) &&
        (unmirrored->verified || unmirrored->is_shared_mark) &&
        mirrored->evidence.coverage.recall < MIRRORED_COPY_RECALL) {
        return !is_mirrored;
    }
    if (one->verified != other->verified) {
        return one->verified;
    }
    return one->verified ? one->evidence.inliers > other->evidence.inliers
                         : one->evidence.significance > other->evidence.significance;
}

void comparison_keep_better(Comparison *best, Comparison *other) {
    if (best->inliers == NULL || comparison_is_better(other, best)) {
        comparison_free(best);
        *best = *other;
        *other = (Comparison){0};
    }
    comparison_free(other);
}

void comparison_unwarp(Comparison *comparison, Matrix warp) {
    Matrix back = matrix_inverse(warp);
    for (size_t i = 0; i < comparison->inlier_count; i++) {
        GyreCorrespondence *inlier = &comparison->inliers[i];
        Point point = matrix_apply(&back, (Point){inlier->a_x, inlier->a_y});
        inlier->a_x = (float)point.x;
        inlier->a_y = (float)point.y;
    }
    if (comparison->planar_count > 0) {
        comparison_set_homography(comparison, matrix_then(warp, comparison->homography));
    }
}

void comparison_reverse(Comparison *comparison) {
    for (size_t i = 0; i < comparison->inlier_count; i++) {
        GyreCorrespondence was = comparison->inliers[i];
        comparison->inliers[i] =
            (GyreCorrespondence){was.b_x, was.b_y, was.a_x, was.a_y, was.b_feature, was.a_feature};
    }
    for (size_t i = 0; i < comparison->priced_count; i++) {
        Histograms in_a = comparison->histograms[i][0];
        comparison->histograms[i][0] = comparison->histograms[i][1];
        comparison->histograms[i][1] = in_a;
    }
    if (comparison->planar_count > 0) {
        comparison_set_homography(comparison, matrix_inverse(comparison->homography));
    }
}

void comparison_measure_overlap(Comparison *comparison, const Features *a, const Features *b) {
    if (comparison->planar_count > 0) {
        Matrix back = matrix_inverse(comparison->homography);
        comparison->overlap =
            fmax(matrix_share_within(&comparison->homography, a->width, a->height, b->width, b->height),
                 matrix_share_within(&back, b->width, b->height, a->width, a->height));
    }
}

GyreMatch comparison_to_match(const Comparison *comparison) {
    if (!comparison->verified) {
        return (GyreMatch){0};
    }
    return (GyreMatch){.verified = true,
                       .mirrored = comparison->reading == READ_MIRRORED,
                       .homography = comparison->planar_count > 0 ? comparison->homography.m : NULL,
                       .overlap = comparison->overlap,
                       .distance = comparison->distance,
                       .inlier_count = comparison->inlier_count,
                       .inliers = comparison->inliers};
}
