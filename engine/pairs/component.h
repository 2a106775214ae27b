/* The frames that pairs chain together, and what motion explains them. */
#ifndef GYRE_ENGINE_PAIRS_COMPONENT_H
#define GYRE_ENGINE_PAIRS_COMPONENT_H

#include "engine/pairs/graph.h"
#include "engine/pairs/layout/layout.h"

/* Its frames and its pairs are a layout's shots and joins, in this order. */
typedef struct {
    uint32_t *frames, *pairs;
    size_t frame_count, pair_count;
} Component;

typedef struct {
    Component *items;
    size_t count;
    uint32_t *places; /* by frame: its place in its component */
    uint32_t *storage;
} Components;

/* False when out of memory; free them in either case. */
bool components_find(const Graph *graph, Components *components);
void components_free(Components *components);

/* Tries the motions, and gives the layout of the one that wins; for a scene or a burst, an empty one. False
 * when out of memory; free the layout in either case. */
bool component_explain(const Graph *graph, const Component *component, const uint32_t *places,
                       GyreSetKind assumed, GyreSetKind *kind, Layout *layout);

#endif
