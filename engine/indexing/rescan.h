/* Going through every path that was ever named for indexing. */
#ifndef GYRE_ENGINE_INDEXING_RESCAN_H
#define GYRE_ENGINE_INDEXING_RESCAN_H

#include "engine/engine.h"

/* Within a change: lists those that are there. A missing folder gets a warning, and its files stay in the
 * index. A missing file that was named by itself is listed as `gone`. Fails if the index remembers no path.
 */
GyreStatus rescan_list_paths(GyreIndex *index, FileList *present, FileList *gone, GyreError *error);

#endif
