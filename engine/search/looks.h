/* Which candidates deserve a second look, and where. */
#ifndef GYRE_ENGINE_SEARCH_LOOKS_H
#define GYRE_ENGINE_SEARCH_LOOKS_H

#include "engine/search/search.h"

typedef struct {
    Candidate *candidate;
    bool is_in_query; /* the candidate is the part */
    ViewReading reading;
    Matrix to_whole;
    double promise; /* 0 for none */
} Look;

/* Takes looks with only their candidates set, and sorts them by their promise. */
GyreStatus looks_plan(const Search *search, Look *looks, size_t count, GyreError *error);

#endif
