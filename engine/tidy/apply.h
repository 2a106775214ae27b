/* Moves one batch, with the checks before and after. */
#ifndef GYRE_ENGINE_TIDY_APPLY_H
#define GYRE_ENGINE_TIDY_APPLY_H

#include "engine/tidy/journal.h"
#include "index/store.h"

/* Its places are chosen already. One that cannot be moved safely stays, with a warning. */
GyreStatus batch_apply(const Store *store, Journal *journal, Moves *batch, bool *has_moved, GyreError *error);

/* Takes the journal's last batch back, and ends it. */
GyreStatus batch_abandon(const Store *store, Journal *journal, const Moves *batch, bool *is_back,
                         GyreError *error);

#endif
