#include "engine/matching/comparison.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/geometry/verify.h"
#include "engine/matching/pairing.h"

#include <gyre/transport.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PRICED_AT_ONCE = 32 };

/* The mean cost of a ring at which an inlier is worth a half. Nearly all moves are of one bin, so it suits
 * every power. */
static const double HALF_WORTH_COST = 0.04;

static GyreStatus price_inliers(const View *a, const View *b, double power, Comparison *comparison,
                                GyreError *error) {
    double total = 0;
    for (size_t first = 0; first < comparison->inlier_count; first += PRICED_AT_ONCE) {
        size_t count = min_size(PRICED_AT_ONCE, comparison->inlier_count - first);
        uint32_t from[PRICED_AT_ONCE][RING_COUNT][RING_BINS];
        uint32_t to[PRICED_AT_ONCE][RING_COUNT][RING_BINS];
        double costs[PRICED_AT_ONCE * RING_COUNT];
        for (size_t i = 0; i < count; i++) {
            rings_to_masses(&a->rings[comparison->inliers[first + i].a_feature], from[i]);
            rings_to_masses(&b->rings[comparison->inliers[first + i].b_feature], to[i]);
        }
        GyreStatus status = gyre_transport_batch_bins((const uint32_t *)from, (const uint32_t *)to, RING_BINS,
                                                      count * RING_COUNT, power, costs, error);
        if (status != GYRE_OK) {
            return status;
        }

        for (size_t i = 0; i < count; i++) {
            double price = 0;
            for (int ring = 0; ring < RING_COUNT; ring++) {
                price += costs[i * RING_COUNT + ring] / RING_COUNT;
            }
            total += price;
            comparison->worth += 1 / (1 + (price / HALF_WORTH_COST) * (price / HALF_WORTH_COST));
        }
    }
    comparison->distance = pow(total / (double)comparison->inlier_count, 1 / power);
    return GYRE_OK;
}

/* The last number becomes 1, or -1 if the first pixel lands behind the camera. */
static void set_homography(Comparison *comparison, Matrix homography) {
    double scale = fmax(fabs(homography.m[8]), 1e-12);
    for (int i = 0; i < 9; i++) {
        comparison->homography.m[i] = homography.m[i] / scale;
    }
}

static GyreStatus record_verdict(const View *a, const View *b, const Tentatives *matches,
                                 const Verdict *verdict, Comparison *comparison, GyreError *error) {
    comparison->inliers = array_new(verdict->inliers.count, sizeof *comparison->inliers);
    if (comparison->inliers == NULL) {
        return FAIL_MEMORY(error);
    }
    for (int i = 0; i < verdict->inliers.count; i++) {
        const Tentative *match = &matches->items[verdict->inliers.items[i]];
        const Keypoint *from = &a->features.keypoints[match->a_feature];
        const Keypoint *to = &b->features.keypoints[match->b_feature];
        comparison->inliers[comparison->inlier_count++] =
            (GyreCorrespondence){from->x, from->y, to->x, to->y, match->a_feature, match->b_feature};
    }
    comparison->verified = true;
    comparison->mirrored = a->mirrored;
    comparison->planar_count = verdict->planar_count;
    comparison->overlap = comparison->spread = verdict->spread;
    if (verdict->planar_count > 0) {
        set_homography(comparison, matrix_then(matrix_then(view_frame(a), verdict->homography),
                                               matrix_inverse(view_frame(b))));
    }
    if (a->mirrored) {
        comparison_unwarp(comparison, matrix_scaling(-1, 1, a->features.width - 1, 0));
    }
    comparison_measure_overlap(comparison, &a->features, &b->features);
    return GYRE_OK;
}

GyreStatus compare_views(const GyreEngine *engine, RingSearch search, const View *a, const View *b,
                         Comparison *comparison, GyreError *error) {
    return compare_views_from(engine, search, a, b, engine->settings.verify.min_inliers, comparison, error);
}

GyreStatus compare_views_from(const GyreEngine *engine, RingSearch search, const View *a, const View *b,
                              int least_inliers, Comparison *comparison, GyreError *error) {
    const Settings *settings = &engine->settings;
    Tentatives matches;
    Verdict verdict = {0};
    GyreStatus status = pair_features(engine->level, search, a, b, settings->verify.ratio, &matches) &&
                                verify_geometry(&matches, least_inliers, &verdict)
                            ? GYRE_OK
                            : FAIL_MEMORY(error);
    *comparison = (Comparison){.support = verdict.support};
    if (status == GYRE_OK && verdict.verified) {
        status = record_verdict(a, b, &matches, &verdict, comparison, error);
    }
    if (status == GYRE_OK && verdict.verified) {
        status = price_inliers(a, b, settings->cost.power, comparison, error);
    }
    if (status != GYRE_OK) {
        comparison_free(comparison);
    }
    free(verdict.inliers.items);
    free(matches.items);
    return status;
}

GyreStatus comparison_keep_rings(Comparison *comparison, const View *a, const View *b, GyreError *error) {
    comparison->rings = array_new(comparison->inlier_count, sizeof(GyreRings));
    if (comparison->rings == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < comparison->inlier_count; i++) {
        uint32_t from[RING_COUNT][RING_BINS];
        uint32_t to[RING_COUNT][RING_BINS];
        rings_to_masses(&a->rings[comparison->inliers[i].a_feature], from);
        rings_to_masses(&b->rings[comparison->inliers[i].b_feature], to);
        for (int ring = 0; ring < RING_COUNT; ring++) {
            for (int bin = 0; bin < RING_BINS; bin++) {
                comparison->rings[i].a[ring][bin] = (uint16_t)from[ring][bin];
                comparison->rings[i].b[ring][bin] = (uint16_t)to[ring][bin];
            }
        }
    }
    return GYRE_OK;
}

void comparison_free(Comparison *comparison) {
    free(comparison->rings);
    free(comparison->inliers);
    *comparison = (Comparison){0};
}

void comparison_keep_better(Comparison *best, Comparison *other) {
    if (other->worth > best->worth || (!best->verified && other->support > best->support)) {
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
        set_homography(comparison, matrix_then(warp, comparison->homography));
    }
}

void comparison_reverse(Comparison *comparison) {
    for (size_t i = 0; i < comparison->inlier_count; i++) {
        GyreCorrespondence was = comparison->inliers[i];
        comparison->inliers[i] =
            (GyreCorrespondence){was.b_x, was.b_y, was.a_x, was.a_y, was.b_feature, was.a_feature};
    }
    for (size_t i = 0; comparison->rings != NULL && i < comparison->inlier_count; i++) {
        GyreRings was = comparison->rings[i];
        memcpy(comparison->rings[i].a, was.b, sizeof was.b);
        memcpy(comparison->rings[i].b, was.a, sizeof was.a);
    }
    if (comparison->planar_count > 0) {
        set_homography(comparison, matrix_inverse(comparison->homography));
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
    return (GyreMatch){.verified = comparison->verified,
                       .mirrored = comparison->mirrored,
                       .homography = comparison->planar_count > 0 ? comparison->homography.m : NULL,
                       .overlap = comparison->overlap,
                       .distance = comparison->distance,
                       .inlier_count = comparison->inlier_count,
                       .inliers = comparison->inliers,
                       .rings = comparison->verified ? comparison->rings : NULL};
}
