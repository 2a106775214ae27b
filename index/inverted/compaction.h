/* Keeps the segments few, and free of images that were deleted. */
#ifndef GYRE_INDEX_INVERTED_COMPACTION_H
#define GYRE_INDEX_INVERTED_COMPACTION_H

#include "index/inverted/segment.h"
#include "index/store.h"

/* Joins the last segments into one, if that is due. `segments` are all those of the vocabulary; afterwards
 * they are only good for freeing, and the joined ones are left to reclaim_segments. */
GyreStatus compaction_run(Store *store, int64_t vocabulary, Lists lists, Segments *segments,
                          GyreError *error);

#endif
