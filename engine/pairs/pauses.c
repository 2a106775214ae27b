#include "engine/pairs/pauses.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

/* Two frames of one view crowd out no other candidate. The search past a long pause is bounded. */
enum { SHORTEST_PAUSE = 3, DEEPEST_SEARCH = 20000 };

/* In frame units, from the first frame of a pause. */
static const double MOST_DRIFT = 0.05;

/* In frame units: about how far a point lies from the centre, which converts a turn or a zoom to a distance.
 */
static const double TYPICAL_RADIUS = 0.4;

/* About how far a point in the picture moves. */
static double drift_of(const Matrix *similarity) {
    return hypot(similarity->m[2], similarity->m[5]) +
           TYPICAL_RADIUS * hypot(similarity->m[0] - 1, similarity->m[3]);
}

/* Drift is counted from the first frame, so that a slow pan is not one long pause. */
static void gather_pause(Graph *graph, const Adjacency *adjacency, uint32_t first, uint32_t *members,
                         Matrix *from_first) {
    size_t count = 1;
    members[0] = first;
    from_first[0] = matrix_scaling(1, 1, 0, 0);
    graph->frames[first].pause = first;
    for (size_t i = 0; i < count; i++) {
        for (const Neighbour *next = adjacency_first(adjacency, members[i]);
             next < adjacency_end(adjacency, members[i]); next++) {
            if (graph->frames[next->node].pause != NO_FRAME) {
                continue;
            }
            const Pair *pair = &graph->pairs.items[next->edge];
            Matrix step = ties_similarity(&pair->overlap.ties);
            Matrix way = matrix_then(from_first[i], pair->b == next->node ? step : matrix_inverse(step));
            if (drift_of(&way) < MOST_DRIFT) {
                graph->frames[next->node].pause = first;
                from_first[count] = way;
                members[count++] = next->node;
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        graph->frames[members[i]].pause = count >= SHORTEST_PAUSE ? first : members[i];
        graph->frames[members[i]].pause_size = count >= SHORTEST_PAUSE ? (uint32_t)count : 1;
    }
}

GyreStatus pauses_find(Graph *graph, GyreError *error) {
    Adjacency adjacency;
    uint32_t *members = array_new(graph->frame_count, sizeof *members);
    Matrix *from_first = array_new(graph->frame_count, sizeof *from_first);
    bool ready = graph_adjacency(graph, &adjacency) && members != NULL && from_first != NULL;
    for (uint32_t frame = 0; ready && frame < graph->frame_count; frame++) {
        graph->frames[frame].pause = NO_FRAME;
    }
    for (uint32_t frame = 0; ready && frame < graph->frame_count; frame++) {
        if (graph->frames[frame].pause == NO_FRAME) {
            gather_pause(graph, &adjacency, frame, members, from_first);
        }
    }
    adjacency_free(&adjacency);
    free(members);
    free(from_first);
    return ready ? GYRE_OK : FAIL_MEMORY(error);
}

typedef struct {
    const Collection *collection;
    const Graph *graph;
    size_t views_each;
    ImageId *images;
    size_t count;
    size_t *last_met; /* by a pause's first frame: 1 + the item that last met it */
    CandidatePairs *candidates;
} Search;

static GyreStatus take_other_views(void *context, size_t item, const WordHits *hits, GyreError *error) {
    const Search *search = context;
    const Graph *graph = search->graph;

    GyreStatus status = observer_progress(&search->collection->index->engine->observer, "aligning", item + 1,
                                          search->count, error);
    search->last_met[graph->frame_numbers[search->images[item]]] = item + 1;
    for (size_t i = 0, taken = 0; status == GYRE_OK && i < hits->count && taken < search->views_each; i++) {
        uint32_t frame = graph->frame_numbers[hits->items[i].image];
        if (frame != NO_FRAME && search->last_met[graph->frames[frame].pause] != item + 1) {
            search->last_met[graph->frames[frame].pause] = item + 1;
            status =
                candidates_append(search->candidates, search->images[item], hits->items[i].image, 0, error);
            taken++;
        }
    }
    return status;
}

static void choose_crowded(const Graph *graph, const Adjacency *adjacency, Search *search) {
    for (uint32_t frame = 0; frame < graph->frame_count; frame++) {
        size_t longest = graph->frames[frame].pause_size;
        for (const Neighbour *next = adjacency_first(adjacency, frame);
             next < adjacency_end(adjacency, frame); next++) {
            longest = max_size(longest, graph->frames[next->node].pause_size);
        }
        if (graph->frames[frame].pause == frame && 2 * longest >= search->views_each) {
            search->images[search->count++] = graph->frames[frame].file->image;
        }
    }
}

GyreStatus pauses_search_beyond(const Collection *collection, const Graph *graph, Neighbourhood wanted,
                                CandidatePairs *candidates, GyreError *error) {
    size_t resting = 0;
    for (size_t frame = 0; frame < graph->frame_count; frame++) {
        resting += graph->frames[frame].pause != frame;
    }
    if (resting == 0 || graph->frame_count <= wanted.count + 1) {
        return GYRE_OK;
    }
    Adjacency adjacency;
    Search search = {collection,
                     graph,
                     wanted.count,
                     array_new(graph->frame_count, sizeof(ImageId)),
                     0,
                     array_new_zeroed(graph->frame_count, sizeof(size_t)),
                     candidates};
    GyreStatus status = graph_adjacency(graph, &adjacency) && search.images != NULL && search.last_met != NULL
                            ? GYRE_OK
                            : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        choose_crowded(graph, &adjacency, &search);
        wanted.count += min_size(resting, DEEPEST_SEARCH);
        status = look_alikes_find(collection, &wanted, search.images, search.count, take_other_views, &search,
                                  error);
    }
    adjacency_free(&adjacency);
    free(search.images);
    free(search.last_met);
    return status;
}
