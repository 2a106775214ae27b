/* Pairs each feature of one image with its cheapest in a small part of another. */
#ifndef GYRE_ENGINE_MATCHING_GUIDED_H
#define GYRE_ENGINE_MATCHING_GUIDED_H

#include "engine/geometry/tentative.h"
#include "engine/matching/view.h"

/* Where a feature is expected, in frame units. With no radius it is left out. */
typedef struct {
    float x, y, radius;
    float turn_x, turn_y; /* as in Tentative */
} Expectation;

/* `expected` has one for each of A's features. Only matches that turn as expected and pass the ratio test are
 * kept. A window may hold no rival, so one at `chance_cost` is assumed. The caller frees the items. Fails
 * only for want of memory. */
bool pair_expected_features(CpuLevel level, const View *a, const View *b, const Expectation *expected,
                            double ratio, int chance_cost, Tentatives *matches);

/* A keypoint with several orientations gives several features in a row. This is the first of them. */
int first_feature_at(const Features *features, int feature);

#endif
