#include "engine/pairs/adjacency.h"

#include "base/memory.h"

#include <stdlib.h>

bool adjacency_new(size_t node_count, const void *edges, size_t edge_count, size_t edge_size,
                   Adjacency *adjacency) {
    *adjacency = (Adjacency){array_new_zeroed(node_count + 2, sizeof(size_t)),
                             array_new(2 * edge_count, sizeof(Neighbour))};
    size_t *starts = adjacency->starts;
    if (starts == NULL || adjacency->neighbours == NULL) {
        return false;
    }
    for (size_t edge = 0; edge < edge_count; edge++) {
        const uint32_t *ends = (const void *)((const char *)edges + edge * edge_size);
        starts[ends[0] + 2]++;
        starts[ends[1] + 2]++;
    }
    for (size_t node = 2; node < node_count + 2; node++) {
        starts[node] += starts[node - 1];
    }
    for (size_t edge = 0; edge < edge_count; edge++) {
        const uint32_t *ends = (const void *)((const char *)edges + edge * edge_size);
        adjacency->neighbours[starts[ends[0] + 1]++] = (Neighbour){ends[1], (uint32_t)edge};
        adjacency->neighbours[starts[ends[1] + 1]++] = (Neighbour){ends[0], (uint32_t)edge};
    }
    return true;
}

void adjacency_free(Adjacency *adjacency) {
    free(adjacency->starts);
    free(adjacency->neighbours);
    *adjacency = (Adjacency){0};
}

const Neighbour *adjacency_find(const Adjacency *adjacency, uint32_t node, uint32_t other) {
    const Neighbour *next = adjacency_first(adjacency, node);
    while (next < adjacency_end(adjacency, node) && next->node != other) {
        next++;
    }
    return next < adjacency_end(adjacency, node) ? next : NULL;
}
