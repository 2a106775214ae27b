/* Compares two files at full resolution, a strip at a time. rules/surplus.h decides from what it finds. */
#ifndef GYRE_ENGINE_DUPLICATES_CONFIRM_CONFIRM_H
#define GYRE_ENGINE_DUPLICATES_CONFIRM_CONFIRM_H

#include "engine/duplicates/evidence.h"
#include "engine/engine.h"
#include "extract/window.h"

typedef struct {
    const FileRecord *file;
    const ImageRecord *record;
    const Facts *facts;
} Original;

/* What one thread keeps from pair to pair. It starts zeroed. */
typedef struct {
    Window windows[2];
} Confirmer;

void confirmer_free(Confirmer *confirmer);

/* The resemblance is axis-aligned. A file that cannot be read, or has changed, gets a warning and leaves the
 * confirmation undone. Fails only for want of memory, or when the observer asks to stop. */
GyreStatus confirm_pair(Confirmer *confirmer, const Original originals[2], const Resemblance *resemblance,
                        const GyreEngine *engine, Confirmation *confirmation, GyreError *error);

/* About how many bytes that takes at its peak. */
size_t confirm_memory(const Original originals[2]);

/* How many of these threads may confirm such pairs at once. */
int confirm_threads(size_t memory, int threads);

#endif
