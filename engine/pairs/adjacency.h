/* For each of some nodes, the edges that it is in. */
#ifndef GYRE_ENGINE_PAIRS_ADJACENCY_H
#define GYRE_ENGINE_PAIRS_ADJACENCY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t node; /* at its other end */
    uint32_t edge;
} Neighbour;

/* A node's neighbours run from its start to the next node's, in the order of the edges. */
typedef struct {
    size_t *starts;
    Neighbour *neighbours;
} Adjacency;

/* Each edge is a struct of `edge_size` bytes that begins with its two nodes, of 32 bits. False when out of
 * memory; free it in either case. */
bool adjacency_new(size_t node_count, const void *edges, size_t edge_count, size_t edge_size,
                   Adjacency *adjacency);
void adjacency_free(Adjacency *adjacency);

static inline const Neighbour *adjacency_first(const Adjacency *adjacency, uint32_t node) {
    return adjacency->neighbours + adjacency->starts[node];
}

static inline const Neighbour *adjacency_end(const Adjacency *adjacency, uint32_t node) {
    return adjacency->neighbours + adjacency->starts[node + 1];
}

/* NULL if no edge joins the two. */
const Neighbour *adjacency_find(const Adjacency *adjacency, uint32_t node, uint32_t other);

#endif
