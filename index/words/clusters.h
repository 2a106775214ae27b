/* Seeded k-means in whole numbers, so that it ends the same on any processor and any number of threads. */
#ifndef GYRE_INDEX_WORDS_CLUSTERS_H
#define GYRE_INDEX_WORDS_CLUSTERS_H

#include "base/observer.h"
#include "index/words/kernels.h"

/* Finds `centre_count` centres, whole blocks of them and MAX_CENTRES at most, and labels each point with its
 * nearest. With fewer points than centres, some centres repeat. `observer` may be NULL. */
GyreStatus clusters_find(const WordKernels *kernels, const Root *points, size_t count, int centre_count,
                         int threads, const Observer *observer, Root *centres, uint8_t *labels,
                         GyreError *error);

#endif
