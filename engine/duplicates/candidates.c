#include "engine/duplicates/candidates.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "engine/duplicates/layouts.h"

#include <math.h>
#include <stdlib.h>

/* A fixed number for each image keeps the work linear in the size of the collection. */
enum { CANDIDATES_EACH = 20 };

/* A small collection trains too poor a vocabulary for a limit on the words' agreement, but their order still
 * holds. So its images share this many candidates that need not reach the limit. */
enum { CANDIDATES_ON_TRUST = 400 };

/* A small, mirrored crop under a caption still agrees with its original by twice the first of these. Another
 * shot of a scene may agree by as little as the second, and so do many chance pairs in a large collection. */
static const float LEAST_COPY_SCORE = 0.008F;
static const float LEAST_SIMILAR_SCORE = 0.002F;

/* Puts a layout's correlation ahead of the words' scores: it is the surer sign of a plain copy. */
static const float LAYOUT_SCALE = 1000;

Neighbourhood candidates_neighbourhood(const Collection *collection, bool with_similar) {
    size_t images = max_size((size_t)catalog_totals(collection->catalog)->images, 1);
    return (Neighbourhood){COPY_EFFORT, collection->index->engine->settings.search.mirrors, CANDIDATES_EACH,
                           with_similar ? LEAST_SIMILAR_SCORE : LEAST_COPY_SCORE,
                           CANDIDATES_ON_TRUST / images};
}

static GyreStatus search_new_images(const Collection *collection, Neighbourhood wanted, Links *links,
                                    GyreError *error) {
    CandidatePairs found = {0};
    GyreStatus status = GYRE_OK;
    while (status == GYRE_OK && links->last_image + 1 < catalog_limit(collection->catalog)) {
        ImageId reached = links->last_image;
        found.count = 0;
        status = look_alikes_append_next(collection, &wanted, &reached, &found, error);
        for (size_t i = 0; status == GYRE_OK && i < found.count; i++) {
            status = links_add(links, found.items[i].ends, &found.items[i].score, error);
        }
        links->last_image = status == GYRE_OK ? reached : links->last_image;
        status = collection_save(collection, links, status, error);
    }
    free(found.items);
    return status;
}

GyreStatus candidates_find(const Collection *collection, bool with_similar, CandidatePairs *candidates,
                           GyreError *error) {
    /* Indexes store their findings under these names, so the names cannot change. */
    Links links = {.job = with_similar ? "similar" : "suspects",
                   .settings = collection_settings(collection, 0),
                   .finding_size = sizeof(float)};
    GyreStatus status = links_load(collection->catalog, &links, error);
    if (status == GYRE_OK) {
        status =
            search_new_images(collection, candidates_neighbourhood(collection, with_similar), &links, error);
    }
    if (status == GYRE_OK) {
        status = layouts_find_candidates(collection, candidates, error);
    }
    for (size_t i = 0; i < candidates->count; i++) {
        candidates->items[i].score *= LAYOUT_SCALE;
    }
    for (size_t i = 0; status == GYRE_OK && i < links.count; i++) {
        float score = *(const float *)links_finding(&links, i);
        status = !isnan(score) ? candidates_append(candidates, links.ends[i].a, links.ends[i].b, score, error)
                               : GYRE_OK;
    }
    candidates_sort(candidates);
    candidates_sort_by_score(candidates);
    links_free(&links);
    return status;
}
