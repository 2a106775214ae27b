#include "engine/transport/min_cut.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A supply under this share of all the flow is rounding. */
static const double NEGLIGIBLE = 1e-13;

bool cut_graph_init(CutGraph *graph, size_t rows, size_t columns) {
    *graph =
        (CutGraph){rows, columns, array_new_zeroed(rows * columns, sizeof(CutEdge)),
                   array_new(rows + columns, sizeof(CutNode)), array_new(rows + columns, sizeof(size_t))};
    return graph->edges != NULL && graph->nodes != NULL && graph->queue != NULL;
}

void cut_graph_free(CutGraph *graph) {
    free(graph->edges);
    free(graph->nodes);
    free(graph->queue);
}

static size_t first_neighbour(const CutGraph *graph, size_t node) {
    return node < graph->rows ? graph->rows : 0;
}

static size_t neighbours_end(const CutGraph *graph, size_t node) {
    return node < graph->rows ? graph->rows + graph->columns : graph->rows;
}

static CutEdge *edge_between(const CutGraph *graph, size_t from, size_t to) {
    return &graph->edges[from < to ? from * graph->columns + to - graph->rows
                                   : to * graph->columns + from - graph->rows];
}

static double spare_capacity(const CutGraph *graph, size_t from, size_t to) {
    const CutEdge *edge = edge_between(graph, from, to);
    return from < to ? edge->most - edge->flow : edge->flow - edge->least;
}

/* Breadth first from the nodes with supply. Returns how many were reached, and whether one has demand. */
static size_t measure_depths(CutGraph *graph, double negligible, bool *reaches_demand) {
    size_t count = 0;
    for (size_t node = 0; node < graph->rows + graph->columns; node++) {
        graph->nodes[node].depth = graph->nodes[node].supply > negligible ? 0 : -1;
        graph->nodes[node].next = first_neighbour(graph, node);
        graph->queue[count] = node;
        count += graph->nodes[node].depth == 0;
    }
    *reaches_demand = false;
    for (size_t i = 0; i < count; i++) {
        size_t node = graph->queue[i];
        *reaches_demand |= graph->nodes[node].supply < 0;
        for (size_t other = first_neighbour(graph, node); other < neighbours_end(graph, node); other++) {
            if (graph->nodes[other].depth < 0 && spare_capacity(graph, node, other) > 0) {
                graph->nodes[other].depth = graph->nodes[node].depth + 1;
                graph->queue[count++] = other;
            }
        }
    }
    return count;
}

/* Sends up to `amount` along one path of growing depth to a node with demand. Returns how much. */
static double augment(CutGraph *graph, size_t from, double amount) {
    CutNode *node = &graph->nodes[from];
    if (node->supply < 0) {
        amount = fmin(amount, -node->supply);
        node->supply += amount;
        return amount;
    }
    for (; node->next < neighbours_end(graph, from); node->next++) {
        size_t to = node->next;
        double spare = graph->nodes[to].depth == node->depth + 1 ? spare_capacity(graph, from, to) : 0;
        double sent = spare > 0 ? augment(graph, to, fmin(amount, spare)) : 0;
        if (sent > 0) {
            /* A full edge is set, not added to, so that rounding leaves no sliver of capacity. */
            CutEdge *edge = edge_between(graph, from, to);
            edge->flow = sent == spare ? (from < to ? edge->most : edge->least)
                                       : edge->flow + (from < to ? sent : -sent);
            return sent;
        }
    }
    return 0;
}

/* Brings each flow within its limits, and sets the supplies that remain. Returns the sum of the flows' sizes.
 */
static double reset_supplies(CutGraph *graph) {
    for (size_t node = 0; node < graph->rows + graph->columns; node++) {
        graph->nodes[node].supply = 0;
    }
    double total = 0;
    for (size_t i = 0; i < graph->rows * graph->columns; i++) {
        CutEdge *edge = &graph->edges[i];
        edge->flow = fmin(fmax(edge->flow, edge->least), edge->most);
        graph->nodes[i / graph->columns].supply -= edge->flow;
        graph->nodes[graph->rows + i % graph->columns].supply += edge->flow;
        total += fabs(edge->flow);
    }
    return total;
}

bool cut_graph_solve(CutGraph *graph) {
    double negligible = NEGLIGIBLE * reset_supplies(graph);
    bool reaches_demand;
    size_t reached = measure_depths(graph, negligible, &reaches_demand);
    while (reaches_demand) {
        for (size_t node = 0; node < graph->rows + graph->columns; node++) {
            CutNode *source = &graph->nodes[node];
            for (double sent = 1; source->depth == 0 && source->supply > 0 && sent > 0;) {
                sent = augment(graph, node, source->supply);
                source->supply -= sent;
            }
        }
        reached = measure_depths(graph, negligible, &reaches_demand);
    }
    return reached > 0 && reached < graph->rows + graph->columns;
}
