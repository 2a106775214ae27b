#ifndef GYRE_ENGINE_INDEXING_OPAQUE_TWINS_H
#define GYRE_ENGINE_INDEXING_OPAQUE_TWINS_H

#include "index/store.h"

/* Within a change: hashes the opaque files that share their size with another. One that cannot be read now is
 * tried again after the next change. */
GyreStatus opaque_twins_hash(Store *store, GyreError *error);

#endif
