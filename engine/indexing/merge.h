/* Copies another index's images and files into this one. Nothing derived is read, so the vocabularies do not
 * matter. */
#ifndef GYRE_ENGINE_INDEXING_MERGE_H
#define GYRE_ENGINE_INDEXING_MERGE_H

#include "engine/engine.h"

typedef enum {
    MERGE_WHOLE,   /* damage in the source is an error */
    MERGE_PORTION, /* likewise, but a source that was never finished counts as empty */
    MERGE_SALVAGE  /* a damaged image gets a warning, and is left out */
} MergeMode;

/* Belongs in a change to the index, and counts what it does in the index's changes. A manifest or a shard
 * takes only what belongs in it. The source's shards are read too. */
GyreStatus merge_index(GyreIndex *index, const char *path, MergeMode mode, GyreError *error);

/* The same from one open file, in the last of those modes. */
GyreStatus merge_salvage(GyreIndex *index, const Store *damaged, GyreError *error);

#endif
