#include "engine/pairs/component.h"

#include "base/memory.h"
#include "base/sets.h"
#include "engine/pairs/kind.h"

#include <math.h>
#include <stdlib.h>

/* In frame units: a tie that its pair's homography misses by more lies at another depth. */
static const double PLANE_THICKNESS = 0.012;

static void deal_out(const Graph *graph, uint32_t *parents, Component *by_root, Components *components) {
    for (size_t i = 0; i < graph->pairs.count; i++) {
        sets_join(parents, graph->pairs.items[i].a, graph->pairs.items[i].b);
    }
    for (uint32_t frame = 0; frame < graph->frame_count; frame++) {
        components->places[frame] = (uint32_t)by_root[sets_root(parents, frame)].frame_count++;
    }
    for (size_t i = 0; i < graph->pairs.count; i++) {
        by_root[sets_root(parents, graph->pairs.items[i].a)].pair_count++;
    }
    uint32_t *next = components->storage;
    for (Component *component = by_root; component < by_root + graph->frame_count; component++) {
        *component =
            (Component){next, next + component->frame_count, component->frame_count, component->pair_count};
        next += component->frame_count + component->pair_count;
        component->pair_count = 0;
    }
    for (uint32_t frame = 0; frame < graph->frame_count; frame++) {
        by_root[sets_root(parents, frame)].frames[components->places[frame]] = frame;
    }
    for (uint32_t i = 0; i < graph->pairs.count; i++) {
        Component *component = &by_root[sets_root(parents, graph->pairs.items[i].a)];
        component->pairs[component->pair_count++] = i;
    }
}

bool components_find(const Graph *graph, Components *components) {
    *components = (Components){array_new_zeroed(graph->frame_count, sizeof(Component)), 0,
                               array_new(graph->frame_count, sizeof(uint32_t)),
                               array_new(graph->frame_count + graph->pairs.count, sizeof(uint32_t))};
    uint32_t *parents = sets_new(graph->frame_count);
    bool ready = components->items != NULL && components->places != NULL && components->storage != NULL &&
                 parents != NULL;
    if (ready) {
        deal_out(graph, parents, components->items, components);
    }
    for (size_t root = 0; ready && root < graph->frame_count; root++) {
        if (components->items[root].pair_count > 0) {
            components->items[components->count++] = components->items[root];
        }
    }
    free(parents);
    return ready;
}

void components_free(Components *components) {
    free(components->items);
    free(components->places);
    free(components->storage);
}

/* Each join's map is its homography. */
static bool describe(const Graph *graph, const Component *component, const uint32_t *places, Layout *layout) {
    if (!layout_new(component->frame_count, component->pair_count, layout)) {
        return false;
    }
    for (size_t i = 0; i < component->frame_count; i++) {
        const Frame *frame = &graph->frames[component->frames[i]];
        double unit = frame_units(frame).m[0];
        layout->shots[i] =
            (Shot){.corner = {frame->record->width * unit / 2, frame->record->height * unit / 2},
                   .optics = frame->capture.optics,
                   .stated_focal = frame->capture.focal_length * unit};
    }
    Matrix identity = matrix_scaling(1, 1, 0, 0);
    for (size_t i = 0; i < component->pair_count; i++) {
        const Pair *pair = &graph->pairs.items[component->pairs[i]];
        const Ties *ties = &pair->overlap.ties;
        Matrix homography = pair_homography(graph, pair);
        layout->joins[i] = (Join){.a = places[pair->a],
                                  .b = places[pair->b],
                                  .ties = ties,
                                  .inliers = pair->overlap.inlier_count,
                                  .reach = pair->overlap.reach,
                                  .plane_misfit = ties_miss(ties, &homography, MEDIAN_SHARE),
                                  .map = homography,
                                  .travel = ties_miss(ties, &identity, MEDIAN_SHARE)};
    }
    return adjacency_new(layout->shot_count, layout->joins, layout->join_count, sizeof(Join),
                         &layout->adjacency);
}

static bool gather_evidence(const Component *component, const Layout *described, SetEvidence *evidence) {
    *evidence = (SetEvidence){.frame_count = component->frame_count,
                              .plane_misfit = LAYOUT_TYPICAL(described, plane_misfit),
                              .travel = LAYOUT_TYPICAL(described, travel),
                              .misses = {INFINITY, INFINITY, INFINITY}};
    double total = 0;
    for (size_t i = 0; i < component->pair_count; i++) {
        const Join *join = &described->joins[i];
        evidence->depth_share +=
            join_weight(join) * (1 - ties_share_within(join->ties, &join->map, PLANE_THICKNESS));
        total += join_weight(join);
    }
    evidence->depth_share /= total;
    return !isnan(evidence->plane_misfit + evidence->travel) &&
           layout_test_nesting(described, &evidence->is_nested);
}

static bool try_motion(const Layout *described, Motion motion, GyreSetKind assumed, SetEvidence *evidence,
                       Layout *layout) {
    if (assumed != 0 && (assumed == GYRE_SET_PANORAMA) != (motion == MOTION_TURN)) {
        return true;
    }
    if (assumed == 0 && !motion_is_worth_trying(evidence, motion, 0)) {
        return true;
    }
    if (!layout_copy(described, layout) || !layout_fit_joins(layout, motion)) {
        return false;
    }
    double misfit = LAYOUT_TYPICAL(layout, misfit);
    if (assumed == 0 && !motion_is_worth_trying(evidence, motion, misfit)) {
        return !isnan(misfit);
    }
    layout->must_join = assumed != 0;
    if (!layout_assemble(layout) || !layout_adjust(layout)) {
        return false;
    }
    evidence->misses[motion] = LAYOUT_TYPICAL(layout, miss);
    if (motion == MOTION_TURN) {
        evidence->lens = layout->lenses[layout->shots[layout->joins[0].a].lens];
    }
    return !isnan(evidence->misses[motion]);
}

bool component_explain(const Graph *graph, const Component *component, const uint32_t *places,
                       GyreSetKind assumed, GyreSetKind *kind, Layout *layout) {
    Layout described;
    Layout tried[MOTIONS] = {0};
    SetEvidence evidence;
    *layout = (Layout){0};
    bool done =
        describe(graph, component, places, &described) && gather_evidence(component, &described, &evidence);
    for (Motion motion = 0; done && motion < MOTIONS; motion++) {
        done = try_motion(&described, motion, assumed, &evidence, &tried[motion]);
    }
    if (done) {
        SetVerdict verdict = set_judge(&evidence, assumed);
        *kind = verdict.kind;
        if (verdict.kind == GYRE_SET_PANORAMA || verdict.kind == GYRE_SET_FLAT) {
            *layout = tried[verdict.motion];
            tried[verdict.motion] = (Layout){0};
            done = layout_level(layout);
        }
    }
    for (Motion motion = 0; motion < MOTIONS; motion++) {
        layout_free(&tried[motion]);
    }
    layout_free(&described);
    return done;
}
