/* The inliers of many views of one pair. Each view finds other features, and often another plane of the
 * scene, so together they fix the geometry far better than the best view does alone. */
#ifndef GYRE_ENGINE_MATCHING_MATCH_POOL_H
#define GYRE_ENGINE_MATCHING_MATCH_POOL_H

#include "engine/matching/comparison.h"

typedef struct {
    GyreCorrespondence places;
    Histograms histograms[2];
} PooledMatch;

typedef struct {
    PooledMatch *items;
    size_t count, capacity;
} MatchPool;

/* Adds the comparison's inliers, right or wrong. Fails only for want of memory. */
bool match_pool_add(MatchPool *pool, const Comparison *comparison);

/* Gives a comparison that has a homography the pooled matches that fit one geometry with its own, and judges
 * it again. Only where the matches lie counts for that: views of the same pixels are no further witnesses. */
GyreStatus match_pool_extend(const GyreEngine *engine, const MatchPool *pool, const View *a, const View *b,
                             Comparison *comparison, GyreError *error);

#endif
