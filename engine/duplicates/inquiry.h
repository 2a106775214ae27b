/* Gathers the evidence on pairs of versions, from the index where it has it, and else from the files. */
#ifndef GYRE_ENGINE_DUPLICATES_INQUIRY_H
#define GYRE_ENGINE_DUPLICATES_INQUIRY_H

#include "engine/duplicates/grouping.h"
#include "engine/duplicates/rules/surplus.h"
#include "engine/duplicates/versions.h"

typedef struct {
    Grouping *grouping;
    const Versions *versions;
    Links confirmations; /* with the lower number first */
    Links failures;      /* of this run, to read a file: they are not kept, and not tried twice */
} Inquiry;

/* Free it also after a failure. */
GyreStatus inquiry_new(Grouping *grouping, const Versions *versions, Inquiry *inquiry, GyreError *error);
void inquiry_free(Inquiry *inquiry);

/* Sorts the pairs, and confirms those for which that can make a difference. Saves as it goes. */
GyreStatus inquiry_confirm(Inquiry *inquiry, Candidates *pairs, GyreError *error);

/* What is known of the two. `*side` is that of `own` in it. */
PairEvidence inquiry_evidence(const Inquiry *inquiry, const Version *own, const Version *other, int *side);

#endif
