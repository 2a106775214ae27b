#include "engine/collection/overlaps.h"

#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

enum { POSTINGS_AN_IMAGE = 2000000 };

/* A pair needs this many times the preset's least number of inliers. */
static const double STITCHING_MARGIN = 1.5;

/* How many neighbours each image is compared with, when its `top` best pairs are wanted. */
static Neighbourhood overlaps_neighbourhood(const Sweep *sweep, size_t top) {
    const Settings *settings = &sweep->index->engine->settings;
    return (Neighbourhood){{settings->search.words_each, POSTINGS_AN_IMAGE, MAX_FEATURES},
                           false,
                           max_size(top, (size_t)settings->search.shortlist),
                           -INFINITY};
}

GyreStatus overlaps_load(const Sweep *sweep, size_t top, Links *links, GyreError *error) {
    *links = (Links){.job = "pairs",
                     .settings = sweep_settings(sweep, overlaps_neighbourhood(sweep, top).count),
                     .finding_size = sizeof(Overlap)};
    return links_load(sweep->catalog, links, error);
}

GyreStatus overlaps_compare(const Sweep *sweep, LinkEnds ends, Comparison *comparison, GyreError *error) {
    *comparison = (Comparison){0};
    bool is_reversed = false;
    View a = {0};
    View b = {0};
    GyreStatus status = sweep_is_reversed(sweep, ends, &is_reversed, error);
    if (status == GYRE_OK) {
        status = sweep_view(sweep, is_reversed ? ends.b : ends.a, &a, error);
    }
    if (status == GYRE_OK) {
        status = sweep_view(sweep, is_reversed ? ends.a : ends.b, &b, error);
    }
    if (status == GYRE_OK) {
        status = compare_views(sweep->index->engine, SEARCH_SCREENED, &a, &b, comparison, error);
    }
    /* Frames of one set often agree only in a part, between moving things or in front of a distant view. But
     * a stitcher needs more points than a query does. */
    comparison->verified = (comparison->verified || comparison->is_shared_mark) &&
                           (double)comparison->inlier_count >=
                               STITCHING_MARGIN * sweep->index->engine->settings.verify.min_inliers;
    view_free(&a);
    view_free(&b);
    return status;
}

GyreStatus task_overlap(const Sweep *sweep, const void *common, const void *input, Packet *output,
                        GyreError *error) {
    (void)common;
    Comparison comparison;
    GyreStatus status = overlaps_compare(sweep, *(const LinkEnds *)input, &comparison, error);
    Overlap overlap = {comparison.homography,
                       comparison.overlap,
                       comparison.distance,
                       comparison.worth,
                       (int32_t)comparison.inlier_count,
                       comparison.planar_count};
    if (comparison.verified) {
        packet_put(output, &overlap, sizeof overlap);
    }
    comparison_free(&comparison);
    return status;
}

GyreStatus overlaps_complete(const Sweep *sweep, size_t top, Links *links, GyreError *error) {
    Neighbourhood wanted = overlaps_neighbourhood(sweep, top);
    Candidates candidates = {0};
    GyreStatus status = GYRE_OK;
    while (status == GYRE_OK && links->last_image + 1 < catalog_limit(sweep->catalog)) {
        ImageId reached = links->last_image;
        candidates.count = 0;
        status = sweep_neighbours(sweep, &wanted, &reached, &candidates, error);
        if (status == GYRE_OK) {
            candidates_sort(&candidates);
            status = sweep_examine(sweep, &candidates, task_overlap, links, error);
        }
        links->last_image = status == GYRE_OK ? reached : links->last_image;
        status = sweep_save(sweep, links, status, error);
    }
    free(candidates.items);
    return status;
}
