/* The images of a collection, and the pairs among them. */
#ifndef GYRE_ENGINE_PAIRS_GRAPH_H
#define GYRE_ENGINE_PAIRS_GRAPH_H

#include "engine/pairs/adjacency.h"
#include "engine/pairs/overlap.h"
#include "extract/facts/capture.h"

typedef struct {
    const FileRecord *file; /* the first by path of those with its bytes */
    const ImageRecord *record;
    Capture capture;
    uint32_t pause; /* the frame that stands for all in which the camera rested on its view; mostly itself */
    uint32_t pause_size; /* how many those are, in that one */
    GyreSetKind kind;
    size_t set;
    GyrePose pose;
} Frame;

typedef struct {
    uint32_t a, b; /* frames, in the order of their contents */
    Guide guide;
    Overlap overlap; /* with no inliers once the pair is dropped */
    bool is_seam;    /* it fits the poses of its frames */
} Pair;

typedef struct {
    Pair *items;
    size_t count, capacity;
} Pairs;

typedef struct {
    FileList files;
    Frame *frames; /* by path */
    size_t frame_count;
    uint32_t *frame_numbers; /* by image; NO_FRAME if it has no file */
    Pairs pairs;             /* best first */
} Graph;

#define NO_FRAME UINT32_MAX

/* With no pairs yet. Free it also after a failure. */
GyreStatus graph_open(const Collection *collection, Graph *graph, GyreError *error);
void graph_free(Graph *graph);

/* In the place of those that it has. */
GyreStatus graph_take_links(Graph *graph, const Links *links, GyreError *error);

static inline bool graph_adjacency(const Graph *graph, Adjacency *adjacency) {
    return adjacency_new(graph->frame_count, graph->pairs.items, graph->pairs.count, sizeof(Pair), adjacency);
}

/* With nothing found yet. */
Pair graph_pair(const Graph *graph, uint32_t one, uint32_t other);
LinkEnds graph_images(const Graph *graph, const Pair *pair);

bool pairs_append(Pairs *pairs, const Pair *pair);

/* Leaves out those with no inliers, and puts the best first. */
void pairs_settle(Pairs *pairs);

/* Compares the `further` pairs, each under its guide, adds those that verify, and settles the graph's pairs.
 */
GyreStatus graph_revise(const Collection *collection, Graph *graph, Pairs *further, GyreError *error);

/* From a frame's pixels to frame units. */
Matrix frame_units(const Frame *frame);

/* In frame units, from A to B; not finite if the pair has no homography. */
Matrix pair_homography(const Graph *graph, const Pair *pair);

#endif
