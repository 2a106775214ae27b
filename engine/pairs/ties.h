/* A few of a pair's inliers, which stand for all of them. They are in frame units: see
 * engine/geometry/tentative.h. */
#ifndef GYRE_ENGINE_PAIRS_TIES_H
#define GYRE_ENGINE_PAIRS_TIES_H

#include "base/matrix.h"

#include <stdint.h>

/* The index stores them with each pair, and a camera has few unknowns. */
enum { MOST_TIES = 24 };

/* The `share` that makes a quantile the median. */
#define MEDIAN_SHARE 0.5

typedef struct {
    float a_x, a_y, b_x, b_y;
} Tie;

typedef struct {
    int64_t count;
    Tie items[MOST_TIES];
} Ties;

static inline Point tie_in_a(const Tie *tie) {
    return (Point){tie->a_x, tie->a_y};
}

static inline Point tie_in_b(const Tie *tie) {
    return (Point){tie->b_x, tie->b_y};
}

Ties ties_reversed(const Ties *ties);

/* The miss that this share of them stays under, for a map from A to B. */
double ties_miss(const Ties *ties, const Matrix *map, double share);

/* The share of them that a map misses by less than `reach`. */
double ties_share_within(const Ties *ties, const Matrix *map, double reach);

/* What a share of some numbers stay under, with one for each tie. It reorders them. */
double ties_quantile(const Ties *ties, double values[MOST_TIES], double share);

/* The shift, turn and scaling from A to B that most of them follow. */
Matrix ties_similarity(const Ties *ties);

#endif
