/* Chooses, among the versions of each picture, the ones that stay for others.
 *
 * A version is only ever surplus to the first of its group, and is compared with that one itself. So where a
 * picture has two versions that must both stay, and each has copies, it makes two groups. */
#ifndef GYRE_ENGINE_DUPLICATES_KEEPERS_H
#define GYRE_ENGINE_DUPLICATES_KEEPERS_H

#include "engine/duplicates/evidence_cache.h"

/* Sets, for each version, the one that leads its group; that may be itself. */
GyreStatus keepers_choose(EvidenceCache *cache, const CandidatePairs *candidates, const Version **leaders,
                          GyreError *error);

#endif
