/* Where in the folder a batch goes. */
#ifndef GYRE_ENGINE_TIDY_DESTINATION_H
#define GYRE_ENGINE_TIDY_DESTINATION_H

#include "engine/tidy/batch.h"
#include "index/files.h"

#include <limits.h>

typedef struct {
    const char *folder;  /* resolved */
    char base[PATH_MAX]; /* what the folder stands for: the nearest one above all that is tidied */
} Destination;

/* `paths` are resolved. As with mv, each keeps its own name in the folder. */
Destination destination_new(const char *folder, const FileList *paths, const Batches *batches);

/* Sets each file's `to`. If a name is taken, the batch goes into a numbered subfolder, so that its files keep
 * their names and stay together. */
GyreStatus destination_assign(const Destination *destination, Moves *batch, GyreError *error);

#endif
