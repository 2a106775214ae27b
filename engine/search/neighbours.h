/* What a hit finds in its turn: its neighbours by words, and how well it matches them. Unless only a region
 * of it is searched for, that does not depend on the query, and is kept with the catalog for later searches.
 */
#ifndef GYRE_ENGINE_SEARCH_NEIGHBOURS_H
#define GYRE_ENGINE_SEARCH_NEIGHBOURS_H

#include "engine/search/search.h"

enum { NEIGHBOURS = 64 };

/* What is searched for: a whole hit, or the region of it that the query shows. */
typedef struct {
    ImageId image;
    bool is_part;
    Matrix to_query; /* of a part: it is what this takes into the query's frame */
    int query_width, query_height;
} HitRegion;

typedef struct {
    size_t count;
    Ranked by_words[NEIGHBOURS];     /* image numbers, best first */
    bool is_best_of_few[NEIGHBOURS]; /* as in WordHit */
    /* As search_geometry_score; minus infinity for a pasted mark, and NaN until that one has been matched. */
    _Atomic float geometry_scores[NEIGHBOURS];
} NeighbourList;

typedef struct {
    HitRegion region;
    NeighbourList *list;
    bool is_wanted[NEIGHBOURS]; /* which of them the caller wants matched */
} Neighbours;

/* Finds those of several hits in one search. Free each also after a failure. */
GyreStatus neighbours_find(const Search *search, const Candidate *const *hits, size_t count,
                           Neighbours *neighbours, GyreError *error);
void neighbours_free(Neighbours *neighbours);

/* Gives the wanted ones their geometry scores. Each is matched on the rank that has its shard. */
GyreStatus neighbours_match(const Search *search, const Neighbours *neighbours, size_t count,
                            GyreError *error);

#endif
