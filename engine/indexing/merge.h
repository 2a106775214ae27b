/* Copies another index's images and files into this one. Nothing derived is read, so the vocabularies do not
 * matter. */
#ifndef GYRE_ENGINE_INDEXING_MERGE_H
#define GYRE_ENGINE_INDEXING_MERGE_H

#include "engine/engine.h"

typedef enum {
    MERGE_WHOLE,  /* damage in the source is an error */
    MERGE_SHARD,  /* likewise, but a source that was never finished counts as empty */
    MERGE_SALVAGE /* a damaged image gets a warning, and is left out */
} MergeMode;

/* Belongs in a change to the index, and counts what it does in the index's changes. */
GyreStatus merge_index(GyreIndex *index, const char *path, MergeMode mode, GyreError *error);

#endif
