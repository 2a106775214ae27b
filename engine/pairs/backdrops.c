/* Frames that share a static part are a burst, even if something passes through. But if that part is in frame
 * after frame, while what moves before it links them and keeps changing, it is only a backdrop: a room behind
 * a turntable, or dust over a sparse slide. */
#include "base/error.h"
#include "base/sets.h"
#include "engine/pairs/pauses.h"
#include "engine/pairs/stages.h"

#include <stdlib.h>

/* Fewer frames are taken for a burst with something passing through. */
enum { LEAST_FRAMES = 4 };

/* Of the frames, those that what moves must link; of the static pairs, those with nothing else in common. */
static const double LEAST_LINKED = 0.8;
static const double LEAST_BARE = 0.2;

typedef struct {
    bool is_linked;                              /* of a frame */
    uint32_t frames, linked, static_pairs, bare; /* of a root */
} Tally;

static void count_up(const Graph *graph, uint32_t *parents, Tally *tallies) {
    for (size_t i = 0; i < graph->pairs.count; i++) {
        const Pair *pair = &graph->pairs.items[i];
        if (pair->overlap.is_static) {
            sets_join(parents, pair->a, pair->b);
        }
    }
    for (size_t i = 0; i < graph->pairs.count; i++) {
        const Pair *pair = &graph->pairs.items[i];
        uint32_t root = sets_root(parents, pair->a);
        if (pair->overlap.has_backdrop && root == sets_root(parents, pair->b)) {
            tallies[pair->a].is_linked = tallies[pair->b].is_linked = true;
        }
        tallies[root].static_pairs += pair->overlap.is_static != 0;
        tallies[root].bare += pair->overlap.is_static && !pair->overlap.has_backdrop;
    }
    for (uint32_t frame = 0; frame < graph->frame_count; frame++) {
        tallies[sets_root(parents, frame)].frames++;
        tallies[sets_root(parents, frame)].linked += tallies[frame].is_linked;
    }
}

static bool is_backdrop(const Tally *tally) {
    return tally->frames >= LEAST_FRAMES && tally->linked >= LEAST_LINKED * tally->frames &&
           tally->bare >= LEAST_BARE * tally->static_pairs;
}

static GyreStatus take_out_backdrops(Graph *graph, Pairs *again, GyreError *error) {
    uint32_t *parents = sets_new(graph->frame_count);
    Tally *tallies = array_new_zeroed(graph->frame_count, sizeof *tallies);
    bool done = parents != NULL && tallies != NULL;
    if (done) {
        count_up(graph, parents, tallies);
    }
    for (size_t i = 0; done && i < graph->pairs.count; i++) {
        Pair *pair = &graph->pairs.items[i];
        uint32_t root = sets_root(parents, pair->a);
        if (root == sets_root(parents, pair->b) && is_backdrop(&tallies[root])) {
            pair->guide.kind = GUIDE_PAST_BACKDROP;
            pair->overlap.inlier_count = 0;
            done = pairs_append(again, pair);
        }
    }
    free(parents);
    free(tallies);
    return done ? GYRE_OK : FAIL_MEMORY(error);
}

GyreStatus pairs_look_past_backdrops(const Collection *collection, Graph *graph, GyreError *error) {
    Pairs again = {0};
    GyreStatus status = take_out_backdrops(graph, &again, error);
    if (status == GYRE_OK && again.count > 0) {
        status = graph_revise(collection, graph, &again, error);
        status = status == GYRE_OK ? pauses_find(graph, error) : status;
    }
    free(again.items);
    return status;
}
