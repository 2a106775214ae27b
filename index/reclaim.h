/* Frees the room of what the index no longer needs. Each call belongs between store_begin and store_end, and
 * works in small steps, so that a stop is heard and the log stays short. */
#ifndef GYRE_INDEX_RECLAIM_H
#define GYRE_INDEX_RECLAIM_H

#include "index/store.h"

/* Deletes the images that have no file. */
GyreStatus reclaim_images(Store *store, GyreError *error);

/* Deletes the segments that belong to no vocabulary. */
GyreStatus reclaim_segments(Store *store, GyreError *error);

/* Gives free pages back to the disk, once they are a large share of the file. */
GyreStatus reclaim_pages(Store *store, GyreError *error);

#endif
