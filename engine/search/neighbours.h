/* What a hit finds in its turn. Unless it is held to the query's part of it, that does not depend on the
 * query, and is kept with the catalog for later searches. */
#ifndef GYRE_ENGINE_SEARCH_NEIGHBOURS_H
#define GYRE_ENGINE_SEARCH_NEIGHBOURS_H

#include "engine/search/search.h"

enum { NEIGHBOURS = 64 };

typedef struct {
    size_t count;
    Ranked by_words[NEIGHBOURS];               /* image numbers, best first */
    _Atomic float geometry_scores[NEIGHBOURS]; /* NaN until that one has been matched */
} NeighbourList;

typedef struct {
    const Search *search;
    const Candidate *hit;
    bool is_held; /* the query is a small part of the hit, and only that part is searched for */
    View part;    /* loaded when it is first needed */
    NeighbourList *list;
} Neighbours;

/* Close them also after a failure. */
GyreStatus neighbours_open(const Search *search, const Candidate *hit, Neighbours *neighbours,
                           GyreError *error);
void neighbours_close(Neighbours *neighbours);

/* As search_geometry_score, for the one at this place in the list; minus infinity for a pasted mark. */
GyreStatus neighbours_match(Neighbours *neighbours, size_t place, float *score, GyreError *error);

#endif
