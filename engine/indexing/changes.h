/* The steps of adding and forgetting files, for jobs that do so among other things. Each belongs in a change.
 */
#ifndef GYRE_ENGINE_INDEXING_CHANGES_H
#define GYRE_ENGINE_INDEXING_CHANGES_H

#include "engine/engine.h"

typedef struct {
    GyreTexts paths;      /* with none, all that the index remembers */
    bool is_unremembered; /* they do not join those */
    const char *shunned;  /* a resolved folder to leave out, or NULL */
} Addition;

GyreStatus changes_add(GyreIndex *index, const Addition *addition, GyreError *error);

/* An image's file or an opaque one. It need not be in the index. */
GyreStatus changes_forget_file(Database *database, const char *path, GyreError *error);

#endif
