/* Gathers the evidence on pairs of versions, from the index where it has it, and else from the files. */
#ifndef GYRE_ENGINE_DUPLICATES_EVIDENCE_CACHE_H
#define GYRE_ENGINE_DUPLICATES_EVIDENCE_CACHE_H

#include "engine/duplicates/grouping.h"
#include "engine/duplicates/rules/surplus.h"
#include "engine/duplicates/versions.h"

typedef struct {
    Grouping *grouping;
    const Versions *versions;
    Links confirmations; /* with the lower number first */
    Links failures;      /* of this run, to read a file: they are not kept, and not tried twice */
} EvidenceCache;

/* Free it also after a failure. */
GyreStatus evidence_cache_new(Grouping *grouping, const Versions *versions, EvidenceCache *cache,
                              GyreError *error);
void evidence_cache_free(EvidenceCache *cache);

/* Sorts the pairs, and confirms those for which that can make a difference. Saves as it goes. */
GyreStatus evidence_cache_confirm(EvidenceCache *cache, CandidatePairs *pairs, GyreError *error);

/* What is known of the two. `*side` is that of `own` in it. */
PairEvidence evidence_cache_get(const EvidenceCache *cache, const Version *own, const Version *other,
                                int *side);

#endif
