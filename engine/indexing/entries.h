#ifndef GYRE_ENGINE_INDEXING_ENTRIES_H
#define GYRE_ENGINE_INDEXING_ENTRIES_H

#include "engine/engine.h"

/* Within a change to the index. It counts what it removes. */
GyreStatus entries_remove(GyreIndex *index, const char *label, bool with_all_views, GyreError *error);

#endif
