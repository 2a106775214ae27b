/* Pairs each feature of one image with its cheapest in another. */
#ifndef GYRE_ENGINE_MATCHING_PAIRING_H
#define GYRE_ENGINE_MATCHING_PAIRING_H

#include "engine/geometry/tentative.h"
#include "engine/matching/view.h"
#include "engine/transport/descriptor/search.h"

/* A second best that is cheaper than this is no chance resemblance, but the same thing shown again. */
enum { LEAST_RIVAL_COST = 850 };

/* The two keypoints as a match. The frames are from view_frame. */
Tentative tentative_of(const Matrix *a_frame, const Keypoint *a, const Matrix *b_frame, const Keypoint *b);

/* The caller frees the items. Fails only for want of memory. */
bool pair_features(CpuLevel level, HistogramSearch search, const View *a, const View *b, double ratio,
                   Tentatives *matches);

#endif
