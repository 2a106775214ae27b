/* Looks at what lies around a file on the disk. */
#ifndef GYRE_ENGINE_DUPLICATES_SURROUNDINGS_H
#define GYRE_ENGINE_DUPLICATES_SURROUNDINGS_H

#include "engine/duplicates/rules/standing.h"
#include "index/places.h"

/* Starts zeroed but for its places. It remembers the last folder, so ask in the order of the paths. */
typedef struct {
    const Places *places;
    char *folder;
    FileList companions; /* the names there that could be some photo's companion, sorted */
} Surroundings;

GyreStatus surroundings_inspect(Surroundings *surroundings, const char *path, Standing *standing,
                                GyreError *error);
void surroundings_free(Surroundings *surroundings);

#endif
