/* Sorts a collection into sets that each show one picture. Every image is compared with the representative
 * of its set itself, so no chain of resemblances makes a set. */
#ifndef GYRE_ENGINE_DUPLICATES_GROUPING_H
#define GYRE_ENGINE_DUPLICATES_GROUPING_H

#include "engine/duplicates/resemblance.h"

typedef struct {
    const Collection *collection;
    const bool *is_present; /* by image: the others join no set */
    Links resemblances;     /* for each pair that was compared, with the lower number first */
    Links refusals; /* those of this run that found two pictures: the findings of earlier runs must not change
                       the order of its questions */
    uint32_t *representatives; /* by image, as in base/sets.h: the one that looks best in its thumbnail */
} Grouping;

/* Every image starts in a set of its own. Free it also after a failure. */
GyreStatus grouping_new(const Collection *collection, const bool *is_present, Grouping *grouping,
                        GyreError *error);
void grouping_free(Grouping *grouping);

/* Joins the sets that the candidates link, where their representatives show the same picture. The best
 * candidates come first. Afterwards `representatives` holds each image's representative itself. */
GyreStatus grouping_join(Grouping *grouping, const CandidatePairs *candidates, GyreError *error);

/* Sorts the pairs, and compares those that have not been compared yet. */
GyreStatus grouping_compare(Grouping *grouping, CandidatePairs *pairs, GyreError *error);

/* With the lower number first; NULL if they were not compared. */
const Resemblance *grouping_resemblance(const Grouping *grouping, ImageId one, ImageId other);

#endif
