/* The last stage: says where each verified hit is. */
#include "base/outcome.h"
#include "engine/search/stages.h"

#include <omp.h>

static int32_t listed_feature(const View *view, int32_t feature, float x, float y) {
    Features listed = view_features(view, FEATURES_ORIENTED);
    return feature >= 0 && feature < listed.count ? feature : features_nearest(&listed, x, y);
}

static GyreStatus locate_hit(const Search *search, Retrieved *hit, GyreError *error) {
    Comparison *comparison = &hit->comparison;
    const View *view;
    GyreStatus status = view_cache_take(search->views, hit->image, &view, error);
    for (size_t i = 0; status == GYRE_OK && i < comparison->inlier_count; i++) {
        GyreCorrespondence *inlier = &comparison->inliers[i];
        inlier->a_feature = listed_feature(&search->view, inlier->a_feature, inlier->a_x, inlier->a_y);
        inlier->b_feature = listed_feature(view, inlier->b_feature, inlier->b_x, inlier->b_y);
    }
    if (status == GYRE_OK) {
        status = outlines_find(search->engine, &search->readings.views[comparison->reading], view, comparison,
                               &hit->outlines, error);
    }
    view_cache_give_back(search->views, view);
    return status;
}

GyreStatus locate_hits(const Search *search, Retrieval *retrieval, GyreError *error) {
    Outcome outcome = {GYRE_OK, error};
#pragma omp parallel for schedule(dynamic) num_threads(search->engine->threads) if (!omp_in_parallel())
    for (size_t i = 0; i < retrieval->count; i++) {
        GyreError own;
        if (retrieval->items[i].comparison.verified) {
            outcome_record(&outcome, locate_hit(search, &retrieval->items[i], &own), &own);
        }
    }
    return outcome_status(&outcome);
}
