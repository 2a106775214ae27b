/* Whether one image is a copy of another, and what was done to it. docs/duplicates.md gives the rules. */
#ifndef GYRE_ENGINE_COPIES_LIKENESS_H
#define GYRE_ENGINE_COPIES_LIKENESS_H

#include "engine/collection/sweep.h"

typedef struct {
    ImageRecord record;
    View view;
    Picture thumbnail;
} Specimen;

/* Free it also after a failure. */
GyreStatus specimen_load(const Sweep *sweep, ImageId image, Specimen *specimen, GyreError *error);
void specimen_free(Specimen *specimen);

typedef struct {
    uint32_t relations; /* of the lesser to the better one; GYRE_SIMILAR alone or 0 if they are no copies */
    int32_t first_is_better;
} Likeness;

static inline bool likeness_is_copy(const Likeness *likeness) {
    return (likeness->relations & ~(uint32_t)GYRE_SIMILAR) != 0;
}

/* The same, whichever comes first. Two that are equally good go by their content's hash. */
GyreStatus likeness_judge(const GyreEngine *engine, const Specimen *first, const Specimen *second,
                          Likeness *likeness, GyreError *error);

#endif
