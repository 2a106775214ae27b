/* The verified pairs of a collection. */
#ifndef GYRE_ENGINE_COLLECTION_OVERLAPS_H
#define GYRE_ENGINE_COLLECTION_OVERLAPS_H

#include "engine/collection/sweep.h"

/* A comparison as overlaps_compare gives it, less the list of its inliers. */
typedef struct {
    Matrix homography;
    double overlap, distance, worth;
    int32_t inlier_count, planar_count;
} Overlap;

/* Loads the stored ones. Free the links also after a failure. */
GyreStatus overlaps_load(const Sweep *sweep, size_t top, Links *links, GyreError *error);

/* Searches for the images that no earlier run has, and saves as it goes. */
GyreStatus overlaps_complete(const Sweep *sweep, size_t top, Links *links, GyreError *error);

/* In the order of their contents: see sweep_is_reversed. */
GyreStatus overlaps_compare(const Sweep *sweep, LinkEnds ends, Comparison *comparison, GyreError *error);

#endif
