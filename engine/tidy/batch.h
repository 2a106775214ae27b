/* Files that move together or not at all: those of one name in one folder, with their sidecars. */
#ifndef GYRE_ENGINE_TIDY_BATCH_H
#define GYRE_ENGINE_TIDY_BATCH_H

#include "extract/content_hash.h"

#include <sys/stat.h>

typedef struct {
    char *from, *to; /* `to` is NULL until its place is chosen */
    ContentHash hash;
    struct stat facts;   /* from just before the move */
    size_t mount_length; /* of the part of `from` that its drive was mounted on */
    bool is_sidecar;

    /* The journal does not have these, and a sidecar has only a reason. */
    char *keeper;
    ContentHash keeper_hash;
    char reason[64];
} Move;

typedef struct {
    Move *items;
    size_t count, capacity;
} Moves;

/* Takes over the paths, also on failure. A NULL `from` is one that could not be allocated. */
GyreStatus moves_append(Moves *moves, Move move, GyreError *error);
void moves_free(Moves *moves);

typedef struct {
    Moves *items;
    size_t count, capacity;
} Batches;

/* Appends an empty one; NULL when out of memory. */
Moves *batches_append(Batches *batches);
void batches_free(Batches *batches);

#endif
