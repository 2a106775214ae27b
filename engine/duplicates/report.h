/* The last check of a group, and its way to the caller. */
#ifndef GYRE_ENGINE_DUPLICATES_REPORT_H
#define GYRE_ENGINE_DUPLICATES_REPORT_H

#include "engine/duplicates/rules/standing.h"
#include "engine/engine.h"

typedef struct {
    const FileRecord *file; /* its image is 0 if it is not indexed */
    const ImageRecord *record;
    const Standing *standing;
    unsigned relations;
    Verdict verdict; /* on what it holds beside the first */
} Member;

typedef struct {
    const Observer *observer;
    GyreGroupCallback callback;
    void *user;
} Reporter;

/* The first member is the keeper, and any with the same bytes come next. If any is surplus, the keeper and
 * each surplus one are read again first, and one that has changed is left out. It reorders the members. */
GyreStatus report_group(const Reporter *reporter, Member *members, size_t count, GyreError *error);

#endif
