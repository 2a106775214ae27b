/* The steps of adding and forgetting files, for jobs that do so among other things. Each belongs in a change.
 */
#ifndef GYRE_ENGINE_INDEXING_CHANGES_H
#define GYRE_ENGINE_INDEXING_CHANGES_H

#include "engine/engine.h"
#include "engine/indexing/walk.h"

typedef struct {
    GyreTexts paths;      /* with none, all that the index remembers */
    bool is_unremembered; /* they do not join those */
    const char *shunned;  /* a resolved folder to leave out, or NULL */
} Addition;

GyreStatus changes_add(GyreIndex *index, const Addition *addition, GyreError *error);

/* An image's file or an opaque one. It need not be in the index. */
GyreStatus changes_forget_file(GyreIndex *index, const char *path, GyreError *error);
GyreStatus changes_forget_files(GyreIndex *index, const FileList *files, GyreError *error);

/* Brings a plain index or a shard up to date with a survey. `*resized` is as in Plan. */
GyreStatus changes_take_in(GyreIndex *index, const Survey *survey, size_t *resized, GyreError *error);

void changes_add_up(GyreChanges *sum, const GyreChanges *part);

#endif
