/* What a person needs to know about a member, to decide about it. */
#ifndef GYRE_ENGINE_DUPLICATES_REVIEW_H
#define GYRE_ENGINE_DUPLICATES_REVIEW_H

#include "engine/duplicates/member.h"
#include "index/catalog.h"

/* With the texts that it points to. */
typedef struct {
    GyreReview review;
    ContentName content, other;
    Phrase tie;
    char taken[sizeof "2020-06-01 12:00:00"];
} ShownReview;

/* It points into the member too. */
GyreStatus review_describe(Catalog *catalog, const Member *member, ShownReview *shown, GyreError *error);

#endif
