/* Checks the loops of a panorama or a flat set by finding cameras that all its pairs should fit. */
#include "base/error.h"
#include "base/memory.h"
#include "base/pipeline.h"
#include "base/rotation.h"
#include "engine/pairs/component.h"
#include "engine/pairs/stages.h"

#include <stdlib.h>
#include <string.h>

/* In frame units: a seam misses the cameras by less than this, beyond what it must. */
static const double SEAM_MISS = 0.015;

/* A pair that has lost the vote is dropped if it explains less than this of what it should. Others may be
 * true pairs between two standpoints. */
static const double LEAST_REACH = 0.45;

/* Shots that reach this far into each other are matched under guidance, until they have this many partners.
 */
static const double LEAST_REACH_IN = 0.015;
enum { ENOUGH_JOINS = 12, RIM_STEPS = 8 };

/* A frame whose centre lands further than this from another's, in frame units, is too far off to overlap it.
 */
static const double FARTHEST_CENTRE = 4;

typedef struct {
    const Collection *collection;
    Graph *graph;
    GyreSetKind assumed;
    Components components;
    Pairs *further; /* NULL in the last pass */
} Pass;

typedef struct {
    bool is_done;
    Pairs further;
} Proposals;

static void give_poses(Graph *graph, const Component *component, const Layout *layout) {
    for (size_t i = 0; i < layout->shot_count; i++) {
        Frame *frame = &graph->frames[component->frames[i]];
        const Shot *shot = &layout->shots[i];
        frame->pose =
            (GyrePose){.lens = shot->lens + 1,
                       .focal_length = layout->lenses[shot->lens].focal / frame_units(frame).m[0],
                       .distortion = layout->distortion,
                       .position = {shot->camera.foot.x, shot->camera.foot.y, 1 - shot->camera.height}};
        memcpy(frame->pose.rotation, shot->camera.rotation.m, sizeof frame->pose.rotation);
    }
}

static bool propose(const Graph *graph, const Component *component, const Layout *layout, uint32_t one,
                    uint32_t other, Pairs *further) {
    Pair pair = graph_pair(graph, component->frames[one], component->frames[other]);
    pair.guide = (Guide){GUIDE_BY_LAYOUT, pair.a == component->frames[one] ? layout_map(layout, one, other)
                                                                           : layout_map(layout, other, one)};
    return pairs_append(further, &pair);
}

static bool judge_pairs(Graph *graph, const Component *component, const Layout *layout, Pairs *further) {
    bool done = true;
    for (size_t i = 0; done && i < component->pair_count; i++) {
        Pair *pair = &graph->pairs.items[component->pairs[i]];
        const Join *join = &layout->joins[i];
        bool is_within_part = layout->shots[join->a].part == layout->shots[join->b].part;
        pair->is_seam =
            join->miss < SEAM_MISS + fmin(join->misfit, MOST_MISFIT) || (layout->must_join && join->is_used);
        if (!pair->is_seam && !layout->must_join && pair->guide.kind != GUIDE_BY_LAYOUT &&
            (is_within_part || join->reach < LEAST_REACH)) {
            pair->overlap.inlier_count = 0;
            done = !is_within_part || further == NULL ||
                   propose(graph, component, layout, join->a, join->b, further);
        }
    }
    return done;
}

static bool rim_enters(const Layout *layout, uint32_t shot, const Matrix *map, uint32_t other) {
    Point own = layout->shots[shot].corner;
    Point corner = layout->shots[other].corner;
    for (int i = 0; i < 4 * RIM_STEPS; i++) {
        double along = 2.0 * (i % RIM_STEPS) / RIM_STEPS - 1;
        const Point sides[] = {{along, -1}, {1, along}, {-along, 1}, {-1, -along}};
        Point point = {sides[i / RIM_STEPS].x * (own.x - LEAST_REACH_IN),
                       sides[i / RIM_STEPS].y * (own.y - LEAST_REACH_IN)};
        Point image = matrix_apply(map, point);
        if (matrix_depth(map, point) > 0 && fabs(image.x) < corner.x && fabs(image.y) < corner.y) {
            return true;
        }
    }
    return false;
}

static bool may_overlap(const Layout *layout, const Matrix *to_world, const Matrix *from_world, uint32_t one,
                        uint32_t other) {
    Vector centre = matrix_times(&from_world[other], matrix_column(&to_world[one], 2));
    if (layout->shots[one].part != layout->shots[other].part ||
        !(hypot(centre.x, centre.y) < FARTHEST_CENTRE * centre.z)) {
        return false;
    }
    Matrix map = matrix_then(to_world[one], from_world[other]);
    Matrix back = matrix_inverse(map);
    return rim_enters(layout, one, &map, other) || rim_enters(layout, other, &back, one);
}

static bool propose_missing(const Graph *graph, const Component *component, const Layout *layout,
                            Pairs *further) {
    size_t count = layout->shot_count;
    Matrix *to_world = array_new(2 * count, sizeof *to_world);
    uint32_t *partners = array_new_zeroed(count, sizeof *partners);
    bool done = to_world != NULL && partners != NULL;
    for (size_t i = 0; done && i < count; i++) {
        to_world[i] = camera_to_world(&layout->shots[i].camera, layout->lenses[layout->shots[i].lens].focal);
        to_world[count + i] = matrix_inverse(to_world[i]);
    }
    for (size_t i = 0; done && i < component->pair_count; i++) {
        partners[layout->joins[i].a] += graph->pairs.items[component->pairs[i]].is_seam;
        partners[layout->joins[i].b] += graph->pairs.items[component->pairs[i]].is_seam;
    }
    for (uint32_t one = 0; done && one < count; one++) {
        for (uint32_t other = one + 1; done && other < count; other++) {
            if ((partners[one] < ENOUGH_JOINS || partners[other] < ENOUGH_JOINS) &&
                may_overlap(layout, to_world, to_world + count, one, other) &&
                adjacency_find(&layout->adjacency, one, other) == NULL) {
                partners[one]++;
                partners[other]++;
                done = propose(graph, component, layout, one, other, further);
            }
        }
    }
    free(to_world);
    free(partners);
    return done;
}

/* Writes only to the component's own frames and pairs. */
static void lay_out_component(void *context, size_t item, void *result) {
    const Pass *pass = context;
    Graph *graph = pass->graph;
    const Component *component = &pass->components.items[item];
    Proposals *proposals = result;
    GyreSetKind kind = graph->frames[component->frames[0]].kind;
    if (kind == GYRE_SET_SCENE || kind == GYRE_SET_BURST) {
        proposals->is_done = true;
        return;
    }
    Layout layout;
    proposals->is_done =
        component_explain(graph, component, pass->components.places, pass->assumed, &kind, &layout);
    for (size_t i = 0; i < component->frame_count; i++) {
        graph->frames[component->frames[i]].kind = kind;
    }
    if (proposals->is_done && layout.shot_count > 0) {
        Pairs *further = pass->further != NULL ? &proposals->further : NULL;
        give_poses(graph, component, &layout);
        proposals->is_done = judge_pairs(graph, component, &layout, further) &&
                             (further == NULL || propose_missing(graph, component, &layout, further));
    }
    layout_free(&layout);
}

static GyreStatus take_proposals(void *context, size_t item, void *result, GyreError *error) {
    const Pass *pass = context;
    const Proposals *proposals = result;
    bool done = proposals->is_done;
    for (size_t i = 0; done && i < proposals->further.count; i++) {
        done = pairs_append(pass->further, &proposals->further.items[i]);
    }
    return done ? observer_progress(&pass->collection->index->engine->observer, "aligning", item + 1,
                                    pass->components.count, error)
                : FAIL_MEMORY(error);
}

static void release(void *result) {
    free(((Proposals *)result)->further.items);
}

static GyreStatus run_pass(Pass pass, GyreError *error) {
    GyreStatus status = components_find(pass.graph, &pass.components) ? GYRE_OK : FAIL_MEMORY(error);
    if (status == GYRE_OK) {
        Pipeline pipeline = {pass.components.count, sizeof(Proposals), &pass,
                             lay_out_component,     take_proposals,    release};
        status = pipeline_run(&pipeline, pass.collection->index->engine->threads, error);
    }
    components_free(&pass.components);
    return status;
}

GyreStatus pairs_lay_out(const Collection *collection, GyreSetKind assumed, Graph *graph, GyreError *error) {
    Pairs further = {0};
    GyreStatus status = run_pass(
        (Pass){.collection = collection, .graph = graph, .assumed = assumed, .further = &further}, error);
    status = status == GYRE_OK ? graph_revise(collection, graph, &further, error) : status;
    if (status == GYRE_OK && further.count > 0) {
        status = run_pass((Pass){.collection = collection, .graph = graph, .assumed = assumed}, error);
        pairs_settle(&graph->pairs);
    }
    free(further.items);
    return status;
}
