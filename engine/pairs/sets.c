#include "base/sets.h"
#include "base/error.h"
#include "base/ranking.h"
#include "engine/pairs/stages.h"

#include <stdlib.h>

typedef struct {
    uint32_t *parents;
    uint32_t *tallies; /* by frame */
    Ranked *ranking;
} Scratch;

static void start_over(const Graph *graph, Scratch *scratch) {
    for (uint32_t frame = 0; frame < graph->frame_count; frame++) {
        scratch->parents[frame] = frame;
        scratch->tallies[frame] = 0;
    }
}

static bool count_in(uint32_t *tallies, uint32_t a, uint32_t b, size_t top) {
    bool is_wanted = tallies[a] < top || tallies[b] < top;
    tallies[a]++;
    tallies[b]++;
    return is_wanted;
}

/* A pause counts as one frame: it holds together, and has its own `top` best other views. */
static GyreStatus want_for_pauses(const Graph *graph, size_t top, Scratch *scratch, bool *is_wanted,
                                  GyreError *error) {
    Links joined = {.finding_size = 1};
    GyreStatus status = GYRE_OK;
    start_over(graph, scratch);
    for (size_t i = 0; status == GYRE_OK && i < graph->pairs.count; i++) {
        const Pair *pair = &graph->pairs.items[i];
        LinkEnds views = ends_of(graph->frames[pair->a].pause, graph->frames[pair->b].pause);
        if (views.a == views.b) {
            is_wanted[i] = sets_root(scratch->parents, pair->a) != sets_root(scratch->parents, pair->b);
            sets_join(scratch->parents, pair->a, pair->b);
        } else if (links_find(&joined, views) == NULL) {
            is_wanted[i] = count_in(scratch->tallies, views.a, views.b, top);
            status = links_add(&joined, views, &(uint8_t){0}, error);
        }
    }
    links_free(&joined);
    return status;
}

static void keep_wanted(Graph *graph, size_t top, Scratch *scratch, const bool *is_wanted) {
    start_over(graph, scratch);
    size_t kept = 0;
    for (size_t i = 0; i < graph->pairs.count; i++) {
        const Pair *pair = &graph->pairs.items[i];
        if (count_in(scratch->tallies, pair->a, pair->b, top) || is_wanted[i]) {
            graph->pairs.items[kept++] = *pair;
        }
    }
    graph->pairs.count = kept;
}

/* Leaves each root's number as its tally: the largest first, and among equals by their first file. */
static void number_parts(const Graph *graph, bool by_seams, Scratch *scratch) {
    start_over(graph, scratch);
    for (size_t i = 0; i < graph->pairs.count; i++) {
        if (!by_seams || graph->pairs.items[i].is_seam) {
            sets_join(scratch->parents, graph->pairs.items[i].a, graph->pairs.items[i].b);
        }
    }
    for (uint32_t frame = 0; frame < graph->frame_count; frame++) {
        scratch->tallies[sets_root(scratch->parents, frame)]++;
    }
    size_t count = 0;
    for (uint32_t frame = 0; frame < graph->frame_count; frame++) {
        uint32_t *size = &scratch->tallies[sets_root(scratch->parents, frame)];
        if (*size > 1) {
            scratch->ranking[count++] = (Ranked){(float)*size, frame};
        }
        *size = 0;
    }
    ranking_sort(scratch->ranking, count, count);
    for (size_t i = 0; i < count; i++) {
        scratch->tallies[sets_root(scratch->parents, scratch->ranking[i].item)] = (uint32_t)i + 1;
    }
}

GyreStatus pairs_form_sets(Graph *graph, size_t top, GyreError *error) {
    size_t count = graph->frame_count;
    Scratch scratch = {sets_new(count), array_new(count, sizeof(uint32_t)), array_new(count, sizeof(Ranked))};
    bool *is_wanted = array_new_zeroed(graph->pairs.count, sizeof *is_wanted);
    GyreStatus status =
        scratch.parents != NULL && scratch.tallies != NULL && scratch.ranking != NULL && is_wanted != NULL
            ? want_for_pauses(graph, top, &scratch, is_wanted, error)
            : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        keep_wanted(graph, top, &scratch, is_wanted);
        number_parts(graph, false, &scratch);
        for (uint32_t frame = 0; frame < count; frame++) {
            graph->frames[frame].set = scratch.tallies[sets_root(scratch.parents, frame)];
        }
        number_parts(graph, true, &scratch);
        for (uint32_t frame = 0; frame < count; frame++) {
            graph->frames[frame].pose.mosaic = scratch.tallies[sets_root(scratch.parents, frame)];
        }
    }
    free(scratch.parents);
    free(scratch.tallies);
    free(scratch.ranking);
    free(is_wanted);
    return status;
}
