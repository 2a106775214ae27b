#include "engine/pairs/graph.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/pipeline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static GyreStatus add_frame(Catalog *catalog, const FileRecord *file, Graph *graph, GyreError *error) {
    Frame frame = {.file = file, .pause = (uint32_t)graph->frame_count, .pause_size = 1};
    Facts facts = {0};
    GyreStatus status = catalog_record(catalog, file->image, &frame.record, error);
    if (status == GYRE_OK) {
        status = catalog_facts(catalog, file->image, &facts, error);
    }
    if (status == GYRE_OK) {
        frame.capture = capture_of(&facts, frame.record->width, frame.record->height);
        graph->frame_numbers[file->image] = (uint32_t)graph->frame_count;
        graph->frames[graph->frame_count++] = frame;
    }
    facts_free(&facts);
    return status;
}

GyreStatus graph_open(const Collection *collection, Graph *graph, GyreError *error) {
    size_t limit = catalog_limit(collection->catalog);
    *graph = (Graph){.frame_numbers = array_new(limit, sizeof(uint32_t))};
    GyreStatus status = catalog_all_files(collection->catalog, &graph->files, error);
    graph->frames = array_new(graph->files.count, sizeof(Frame));
    if (graph->frames == NULL || graph->frame_numbers == NULL) {
        return FAIL_MEMORY(error);
    }
    memset(graph->frame_numbers, 0xff, limit * sizeof(uint32_t));
    for (const FileRecord *file = graph->files.items;
         status == GYRE_OK && graph->files.count > 0 && file < graph->files.items + graph->files.count;
         file++) {
        if (catalog_has(collection->catalog, file->image) && graph->frame_numbers[file->image] == NO_FRAME) {
            status = add_frame(collection->catalog, file, graph, error);
        }
    }
    return status;
}

void graph_free(Graph *graph) {
    file_list_free(&graph->files);
    free(graph->frames);
    free(graph->frame_numbers);
    free(graph->pairs.items);
}

Pair graph_pair(const Graph *graph, uint32_t one, uint32_t other) {
    bool is_reversed =
        memcmp(&graph->frames[one].record->hash, &graph->frames[other].record->hash, sizeof(ContentHash)) > 0;
    return (Pair){.a = is_reversed ? other : one, .b = is_reversed ? one : other};
}

LinkEnds graph_images(const Graph *graph, const Pair *pair) {
    return (LinkEnds){graph->frames[pair->a].file->image, graph->frames[pair->b].file->image};
}

bool pairs_append(Pairs *pairs, const Pair *pair) {
    if (!array_reserve(&pairs->items, &pairs->capacity, pairs->count + 1, sizeof *pair)) {
        return false;
    }
    pairs->items[pairs->count++] = *pair;
    return true;
}

static int compare_pairs(const void *first, const void *second) {
    const Pair *a = first;
    const Pair *b = second;
    return a->overlap.score != b->overlap.score ? ORDER(b->overlap.score, a->overlap.score)
           : a->a != b->a                       ? ORDER(a->a, b->a)
                                                : ORDER(a->b, b->b);
}

void pairs_settle(Pairs *pairs) {
    size_t kept = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        if (pairs->items[i].overlap.inlier_count > 0) {
            pairs->items[kept++] = pairs->items[i];
        }
    }
    pairs->count = kept;
    array_sort(pairs->items, kept, sizeof(Pair), compare_pairs);
}

GyreStatus graph_take_links(Graph *graph, const Links *links, GyreError *error) {
    graph->pairs.count = 0;
    for (size_t i = 0; i < links->count; i++) {
        uint32_t one = graph->frame_numbers[links->ends[i].a];
        uint32_t other = graph->frame_numbers[links->ends[i].b];
        const Overlap *overlap = links_finding(links, i);
        if (one != NO_FRAME && other != NO_FRAME && overlap->score > 0 && overlap->ties.count > 0 &&
            overlap->ties.count <= MOST_TIES) {
            Pair pair = graph_pair(graph, one, other);
            pair.overlap = *overlap;
            if (!pairs_append(&graph->pairs, &pair)) {
                return FAIL_MEMORY(error);
            }
        }
    }
    pairs_settle(&graph->pairs);
    return GYRE_OK;
}

typedef struct {
    const Collection *collection;
    const Graph *graph;
    Pairs *pairs;
} Revision;

typedef struct {
    GyreStatus status;
    GyreError error;
} Attempt;

static void find_again(void *context, size_t item, void *result) {
    const Revision *revision = context;
    Pair *pair = &revision->pairs->items[item];
    Attempt *outcome = result;
    outcome->status = overlap_find(revision->collection, graph_images(revision->graph, pair), &pair->guide,
                                   &pair->overlap, &outcome->error);
}

static GyreStatus take_outcome(void *context, size_t item, void *result, GyreError *error) {
    const Revision *revision = context;
    const Attempt *outcome = result;
    return outcome->status == GYRE_OK ? observer_progress(&revision->collection->index->engine->observer,
                                                          "aligning", item + 1, revision->pairs->count, error)
                                      : FAIL(error, outcome->status, "%s", outcome->error.message);
}

GyreStatus graph_revise(const Collection *collection, Graph *graph, Pairs *further, GyreError *error) {
    Pipeline pipeline = {further->count, sizeof(Attempt), &(Revision){collection, graph, further},
                         find_again,     take_outcome,    NULL};
    GyreStatus status = pipeline_run(&pipeline, collection->index->engine->threads, error);
    for (size_t i = 0; status == GYRE_OK && i < further->count; i++) {
        status = pairs_append(&graph->pairs, &further->items[i]) ? GYRE_OK : FAIL_MEMORY(error);
    }
    pairs_settle(&graph->pairs);
    return status;
}

Matrix frame_units(const Frame *frame) {
    return view_frame(&(View){.features = {.width = frame->record->width, .height = frame->record->height}});
}

Matrix pair_homography(const Graph *graph, const Pair *pair) {
    if (pair->overlap.planar_count == 0) {
        return matrix_scaling(NAN, NAN, 0, 0);
    }
    return matrix_then(
        matrix_then(matrix_inverse(frame_units(&graph->frames[pair->a])), pair->overlap.homography),
        frame_units(&graph->frames[pair->b]));
}
