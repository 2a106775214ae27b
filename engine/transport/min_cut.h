/* Minimum cuts in a complete bipartite graph, by Dinic's maximum flow. */
#ifndef GYRE_TRANSPORT_MIN_CUT_H
#define GYRE_TRANSPORT_MIN_CUT_H

#include <stdbool.h>
#include <stddef.h>

/* From a row to a column. A set that has only its row pays `most`, and one with only its column -`least`. */
typedef struct {
    double least, most;
    double flow; /* kept from one cut to the next, which it speeds up */
} CutEdge;

typedef struct {
    double supply;
    int depth;   /* from a node with supply; -1 if it cannot be reached */
    size_t next; /* the first neighbour that may still take flow */
} CutNode;

typedef struct {
    size_t rows, columns;
    CutEdge *edges; /* row by row */
    CutNode *nodes; /* the rows, then the columns */
    size_t *queue;
} CutGraph;

/* False when out of memory. Free it either way. */
bool cut_graph_init(CutGraph *graph, size_t rows, size_t columns);
void cut_graph_free(CutGraph *graph);

/* Finds the set of nodes that pays least: those left with a depth of 0 or more. False if no set pays less
 * than nothing, rounding aside. */
bool cut_graph_solve(CutGraph *graph);

#endif
