/* The last check of a group, and its way to the caller. */
#ifndef GYRE_ENGINE_DUPLICATES_REPORT_H
#define GYRE_ENGINE_DUPLICATES_REPORT_H

#include "engine/duplicates/member.h"
#include "engine/duplicates/scope.h"

typedef struct {
    const Observer *observer;
    Catalog *catalog;
    const Scope *scope;
    GyreGroupCallback callback;
    void *user;
} Reporter;

/* The first member is the keeper, and any with the same bytes come next. If any is surplus, the keeper and
 * each surplus one are read again first, and one that has changed is left out. It reorders the members. */
GyreStatus report_group(const Reporter *reporter, Member *members, size_t count, GyreError *error);

/* A group of one, with its own verdict. */
GyreStatus report_alone(const Reporter *reporter, const Member *member, GyreError *error);

#endif
