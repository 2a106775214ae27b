/* Which candidates deserve a second look, and where. */
#ifndef GYRE_ENGINE_SEARCH_LOOK_PLANS_H
#define GYRE_ENGINE_SEARCH_LOOK_PLANS_H

#include "engine/matching/look.h"
#include "engine/search/search.h"

/* The query is A. */
typedef struct {
    Candidate *candidate;
    Look look;
} PlannedLook;

/* Takes plans with only their candidates set, and sorts them by their promise. */
GyreStatus look_plans_make(const Search *search, PlannedLook *plans, size_t count, GyreError *error);

#endif
