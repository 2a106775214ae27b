/* Sorts a collection into groups, each of one keeper and its copies. Every copy is checked against its keeper
 * itself, so no chain of likenesses makes a group. */
#ifndef GYRE_ENGINE_COPIES_GROUPING_H
#define GYRE_ENGINE_COPIES_GROUPING_H

#include "engine/copies/likeness.h"

typedef struct {
    const Sweep *sweep;
    const bool *is_present; /* by image: the others join no group */
    Links verdicts;         /* a Likeness for each pair that was judged, with the lower number first */
    Links refusals;    /* those of this run that found no copy: verdicts of earlier runs must not change the
                          order of its questions */
    uint32_t *keepers; /* by image, as in base/sets.h */
} Grouping;

/* Every image starts as its own keeper. Free it also after a failure. */
GyreStatus grouping_new(const Sweep *sweep, const bool *is_present, Grouping *grouping, GyreError *error);
void grouping_free(Grouping *grouping);

/* Joins the groups that the candidates link, where their keepers are copies. The best candidates come first.
 * Afterwards `keepers` holds each image's keeper itself. */
GyreStatus grouping_join(Grouping *grouping, const Candidates *candidates, GyreError *error);

/* NULL if they were not judged. */
const Likeness *grouping_verdict(const Grouping *grouping, ImageId one, ImageId other);

#endif
