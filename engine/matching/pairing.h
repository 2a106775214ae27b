/* Pairs each feature of one image with its cheapest in another. */
#ifndef GYRE_ENGINE_MATCHING_PAIRING_H
#define GYRE_ENGINE_MATCHING_PAIRING_H

#include "engine/geometry/tentative.h"
#include "engine/matching/view.h"
#include "engine/transport/descriptor/search.h"

/* The caller frees the items. Fails only for want of memory. */
bool pair_features(CpuLevel level, RingSearch search, const View *a, const View *b, double ratio,
                   Tentatives *matches);

#endif
