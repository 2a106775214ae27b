/* Brings everything derived up to date with the images. These calls belong between store_begin and store_end,
 * commit as they go, and take up where a stopped one left off. */
#ifndef GYRE_INDEX_UPKEEP_H
#define GYRE_INDEX_UPKEEP_H

#include "index/store.h"

/* In the middle of a long run: puts the new images in the inverted file, if there are many. */
GyreStatus upkeep_catch_up(Store *store, GyreError *error);

/* At the end of a run: deletes the images that have no file, retrains if the collection has outgrown its
 * vocabulary, and completes the inverted file. */
GyreStatus upkeep_settle(Store *store, GyreError *error);

/* After one of many small changes: as upkeep_settle, but only when enough of them have come together. */
GyreStatus upkeep_settle_lazily(Store *store, GyreError *error);

#endif
