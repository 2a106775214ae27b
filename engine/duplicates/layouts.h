/* Copies by their coarse layout of light and dark, which is all that an image with few keypoints has. */
#ifndef GYRE_ENGINE_DUPLICATES_LAYOUTS_H
#define GYRE_ENGINE_DUPLICATES_LAYOUTS_H

#include "engine/collection/collection.h"

/* The ways to turn and flip a rectangle: bit 0 flips across, bit 1 flips down, and bit 2 then transposes. */
enum { POSE_COUNT = 8 };

/* The pose in which the first looks like the second, or -1. */
int layouts_find_pose(const ImageRecord *first, const ImageRecord *second);

/* From the whole of the first to the whole of the second. */
Matrix layouts_pose_map(const ImageRecord *first, const ImageRecord *second, int pose);

/* Appends pairs with like layouts, scored by their correlation. It sorts the images in several ways and looks
 * only at near neighbours, so it takes O(n log n). */
GyreStatus layouts_find_candidates(const Collection *collection, CandidatePairs *candidates,
                                   GyreError *error);

/* The indexed images most like one that is not indexed, best first. `ranking` has room for the catalog's
 * limit. */
GyreStatus layouts_rank(const Collection *collection, const ImageRecord *record, Ranked *ranking,
                        size_t *count, GyreError *error);

#endif
