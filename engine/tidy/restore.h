/* Takes a batch back: after a failure, after a kill, or to undo it. */
#ifndef GYRE_ENGINE_TIDY_RESTORE_H
#define GYRE_ENGINE_TIDY_RESTORE_H

#include "base/observer.h"
#include "engine/tidy/batch.h"

#include <gyre/gyre.h>

typedef struct {
    const Observer *observer;
    const char *folder;              /* that the files were moved into */
    GyreRelocationCallback callback; /* or NULL */
    void *user;
    bool is_stopped; /* the callback has asked for that; a batch is finished all the same */
    size_t missing;  /* counts the files that are in neither place */
} Restoration;

/* Moves back each file that has moved. If one of them has changed, or another file has taken its name, they
 * all stay, with a warning, and `*is_back` is false. */
GyreStatus batch_restore(Restoration *restoration, const Moves *batch, bool *is_back, GyreError *error);

/* The error for a move that says more about the disk than about the file; else GYRE_OK. */
GyreStatus move_failure_status(int failure, const char *from, const char *to, GyreError *error);

#endif
