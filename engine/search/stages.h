/* The stages of a search, in their order. Each has a file of its own. */
#ifndef GYRE_ENGINE_SEARCH_STAGES_H
#define GYRE_ENGINE_SEARCH_STAGES_H

#include "engine/search/search.h"

/* Gathers the candidates by their words, at least `top` if there are so many, and has colour vote on them. */
GyreStatus gather_candidates(Search *search, size_t top, GyreError *error);

/* Picks `wanted` more for the shortlist, and any that are the best of few, and returns how many. `ranking`
 * has room for every candidate.
 */
size_t shortlist_more(Search *search, size_t wanted, Ranked *ranking, Candidate **picked);

/* Matches them with the query, verifies them, and has the solver price them. */
GyreStatus verify_candidates(const Search *search, Candidate *const *candidates, size_t count,
                             GyreError *error);

/* Where a candidate may be a small part of the query or the query of it, extracts that part anew from its
 * file. */
GyreStatus look_again(Search *search, GyreError *error);

/* Follows the best hits to the images that they match in their turn, and sets what those have `reached`. It
 * stops when the `top` best are settled. */
GyreStatus expand_hits(Search *search, size_t top, GyreError *error);

/* Moves the `top` best candidates into the retrieval. */
GyreStatus rank_candidates(Search *search, size_t top, Retrieval *retrieval, GyreError *error);

/* Gives each verified hit its outlines, and its inliers the numbers of indexed features. */
GyreStatus locate_hits(const Search *search, Retrieval *retrieval, GyreError *error);

#endif
