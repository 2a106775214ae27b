/* Hands the pairs to the caller, from the file whose path sorts first to the other. */
#include "base/error.h"
#include "base/memory.h"
#include "base/pipeline.h"
#include "engine/geometry/fit.h"
#include "engine/pairs/controls.h"
#include "engine/pairs/stages.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const Collection *collection;
    const Graph *graph;
    bool with_inliers;
    GyrePairCallback callback;
    void *user;
} Report;

typedef struct {
    GyreStatus status;
    GyreError error;
    Comparison comparison;
    Matrix fundamental;
    size_t control_count;
    GyreCorrespondence controls[MOST_CONTROLS];
} Recalled;

static const Frame *first_frame(const Graph *graph, const Pair *pair) {
    return &graph->frames[pair->a < pair->b ? pair->a : pair->b];
}

static const Frame *second_frame(const Graph *graph, const Pair *pair) {
    return &graph->frames[pair->a < pair->b ? pair->b : pair->a];
}

static bool fit_inliers(const Comparison *comparison, Matrix *fundamental) {
    enum { LEAST_POINTS = 8 };
    Tentative *matches = array_new(comparison->inlier_count, sizeof *matches);
    Subset all = {array_new(comparison->inlier_count, sizeof(int)), 0};
    bool ready = matches != NULL && all.items != NULL;
    for (; ready && all.count < (int)comparison->inlier_count; all.count++) {
        const GyreCorrespondence *inlier = &comparison->inliers[all.count];
        matches[all.count] =
            (Tentative){.a_x = inlier->a_x, .a_y = inlier->a_y, .b_x = inlier->b_x, .b_y = inlier->b_y};
        all.items[all.count] = all.count;
    }
    *fundamental = all.count >= LEAST_POINTS ? fit_fundamental(matches, all) : (Matrix){{NAN}};
    free(matches);
    free(all.items);
    return ready;
}

/* Under a guided preset the number of inliers is not known before. */
static bool compares_again(const Report *report) {
    return report->with_inliers || report->collection->index->engine->settings.pairs.guided;
}

static void recall(void *context, size_t item, void *result) {
    const Report *report = context;
    const Pair *pair = &report->graph->pairs.items[item];
    Recalled *recalled = result;
    Overlap overlap = pair->overlap;
    recalled->comparison = (Comparison){.verified = true,
                                        .planar_count = overlap.planar_count,
                                        .homography = overlap.homography,
                                        .overlap = overlap.share,
                                        .distance = overlap.distance};
    recalled->fundamental.m[0] = NAN;
    if (compares_again(report)) {
        recalled->status = overlap_find_inliers(report->collection, graph_images(report->graph, pair),
                                                &pair->guide, &recalled->comparison, &recalled->error);
    }
    if (pair->a > pair->b) {
        comparison_reverse(&recalled->comparison);
    }
    if (report->with_inliers && recalled->status == GYRE_OK &&
        !(fit_inliers(&recalled->comparison, &recalled->fundamental) &&
          (!pair->is_seam ||
           controls_choose(first_frame(report->graph, pair), second_frame(report->graph, pair),
                           &recalled->comparison, recalled->controls, &recalled->control_count)))) {
        recalled->status = FAIL_MEMORY(&recalled->error);
    }
}

static GyreStatus hand_out(void *context, size_t item, void *result, GyreError *error) {
    const Report *report = context;
    const Pair *pair = &report->graph->pairs.items[item];
    const Recalled *recalled = result;
    if (recalled->status != GYRE_OK) {
        return FAIL(error, recalled->status, "%s", recalled->error.message);
    }
    const Frame *first = first_frame(report->graph, pair);
    const Frame *second = second_frame(report->graph, pair);
    GyreFile a;
    GyreFile b;
    GyreStatus status = describe_file(report->collection->catalog, first->file, first->record, &a, error);
    status = status == GYRE_OK
                 ? describe_file(report->collection->catalog, second->file, second->record, &b, error)
                 : status;
    if (status != GYRE_OK) {
        return status;
    }
    GyreMatch match = comparison_to_match(&recalled->comparison);
    match.inlier_count = compares_again(report) ? match.inlier_count : (size_t)pair->overlap.inlier_count;
    match.inliers = report->with_inliers ? match.inliers : NULL;
    GyrePair given = {&a,
                      &b,
                      1 + pair->overlap.score,
                      first->set,
                      &match,
                      first->kind,
                      pair->is_seam ? &first->pose : NULL,
                      pair->is_seam ? &second->pose : NULL,
                      isfinite(recalled->fundamental.m[0]) ? recalled->fundamental.m : NULL,
                      recalled->control_count,
                      recalled->controls};
    return report->callback(report->user, &given) ? GYRE_OK : FAIL_CANCELLED(error);
}

static void release(void *result) {
    comparison_free(&((Recalled *)result)->comparison);
}

GyreStatus pairs_report(const Collection *collection, const Graph *graph, unsigned flags,
                        GyrePairCallback callback, void *user, GyreError *error) {
    Report report = {collection, graph, (flags & GYRE_PAIRS_INLIERS) != 0, callback, user};
    Pipeline pipeline = {graph->pairs.count, sizeof(Recalled), &report, recall, hand_out, release};
    return pipeline_run(&pipeline, collection->index->engine->threads, error);
}
