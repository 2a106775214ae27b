/* The stages of `pairs`, in their order. Each takes the graph as the one before left it. */
#ifndef GYRE_ENGINE_PAIRS_STAGES_H
#define GYRE_ENGINE_PAIRS_STAGES_H

#include "engine/pairs/graph.h"

/* Chooses the candidates, and gives the graph those that verify. The index keeps this work. */
GyreStatus pairs_verify(const Collection *collection, size_t top, Graph *graph, GyreError *error);

/* Where a subject turns before a fixed camera, matches its pairs again without the backdrop. */
GyreStatus pairs_look_past_backdrops(const Collection *collection, Graph *graph, GyreError *error);

/* Gives each frame its kind, and its pose in a mosaic. Pairs that the poses contradict or call for are
 * matched under their guidance, or dropped. `assumed` may be 0. */
GyreStatus pairs_lay_out(const Collection *collection, GyreSetKind assumed, Graph *graph, GyreError *error);

/* Where there are no poses, does the same for the pairs that their triangles contradict. */
GyreStatus pairs_check_triangles(const Collection *collection, Graph *graph, GyreError *error);

/* Keeps each frame's `top` best pairs, and numbers the sets and the mosaics that those form. */
GyreStatus pairs_form_sets(Graph *graph, size_t top, GyreError *error);

GyreStatus pairs_report(const Collection *collection, const Graph *graph, unsigned flags,
                        GyrePairCallback callback, void *user, GyreError *error);

#endif
