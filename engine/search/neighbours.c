#include "engine/search/neighbours.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

/* A hit is searched for by its best features alone. */
static const int MOST_FEATURES[FEATURE_KINDS] = {[FEATURES_ORIENTED] = 400, [FEATURES_UPRIGHT] = 900};
static const Effort EFFORT = {.words_each = 3, .budget = 750000, .most_features = 900};

/* Where the query fills less of a hit than this, the rest of the hit would lead to other things. */
static const double LARGEST_HELD_SHARE = 0.5;

static GyreStatus load_part(Neighbours *neighbours, GyreError *error) {
    const Features *query = &neighbours->search->view.features;
    View whole;
    GyreStatus status =
        search_load_view(neighbours->search->collection, neighbours->hit->image, &whole, error);
    bool *keeps = array_new(whole.features.count, sizeof *keeps);
    status = status == GYRE_OK && keeps == NULL ? FAIL_MEMORY(error) : status;

    Matrix back = matrix_inverse(neighbours->hit->comparison.homography);
    int kept[FEATURE_KINDS] = {0};
    for (int i = 0; status == GYRE_OK && i < whole.features.count; i++) {
        const Keypoint *point = &whole.features.keypoints[i];
        FeatureKind kind = view_kind(&whole, i);
        keeps[i] = (kept[kind] < MOST_FEATURES[kind] || whole.upright_count == 0) &&
                   (!neighbours->is_held ||
                    matrix_lands_within(&back, (Point){point->x, point->y}, query->width, query->height));
        kept[kind] += keeps[i];
    }
    status = status == GYRE_OK ? view_select(&whole, keeps, &neighbours->part, error) : status;
    free(keeps);
    view_free(&whole);
    return status;
}

static GyreStatus fill_list(Neighbours *neighbours, NeighbourList *list, GyreError *error) {
    const Search *search = neighbours->search;
    WordHits hits = {0};
    GyreStatus status = load_part(neighbours, error);
    WordQuery query = {
        .readings.views[READ_PLAIN] = neighbours->part, .effort = EFFORT, .wanted = NEIGHBOURS};
    status = status == GYRE_OK ? word_search(search->collection, &query, &hits, error) : status;
    for (size_t i = 0; status == GYRE_OK && i < min_size(hits.count, NEIGHBOURS); i++) {
        if (hits.items[i].image != neighbours->hit->image) {
            list->by_words[list->count] = (Ranked){hits.items[i].score, hits.items[i].image};
            list->geometry_scores[list->count++] = NAN;
        }
    }
    free(hits.items);
    return status;
}

static bool is_held(const Search *search, const Comparison *comparison, const ImageRecord *record) {
    const Features *query = &search->view.features;
    Matrix back = matrix_inverse(comparison->homography);
    return comparison->verified && comparison->planar_count > 0 &&
           matrix_share_within(&back, record->width, record->height, query->width, query->height) <
               LARGEST_HELD_SHARE;
}

GyreStatus neighbours_open(const Search *search, const Candidate *hit, Neighbours *neighbours,
                           GyreError *error) {
    *neighbours = (Neighbours){.search = search, .hit = hit};
    const ImageRecord *record;
    GyreStatus status = catalog_record(search->catalog, hit->image, &record, error);
    if (status != GYRE_OK) {
        return status;
    }
    void *_Atomic *memo = catalog_memo(search->catalog, hit->image);
    neighbours->is_held = is_held(search, &hit->comparison, record);
    neighbours->list = neighbours->is_held ? NULL : *memo;
    if (neighbours->list != NULL) {
        return GYRE_OK;
    }

    NeighbourList *list = calloc(1, sizeof *list);
    status = list != NULL ? fill_list(neighbours, list, error) : FAIL_MEMORY(error);
    void *none = NULL;
    if (neighbours->is_held) {
        neighbours->list = list;
        return status;
    }
    if (status != GYRE_OK || !atomic_compare_exchange_strong(memo, &none, list)) {
        free(list);
    }
    neighbours->list = *memo;
    return status;
}

void neighbours_close(Neighbours *neighbours) {
    if (neighbours->is_held) {
        free(neighbours->list);
    }
    view_free(&neighbours->part);
}

GyreStatus neighbours_match(Neighbours *neighbours, size_t place, float *score, GyreError *error) {
    *score = neighbours->list->geometry_scores[place];
    if (!isnan(*score)) {
        return GYRE_OK;
    }
    const Search *search = neighbours->search;
    View view = {0};
    Comparison comparison = {0};
    GyreStatus status = neighbours->part.rings == NULL ? load_part(neighbours, error) : GYRE_OK;
    status = status == GYRE_OK
                 ? search_load_view(search->collection, neighbours->list->by_words[place].item, &view, error)
                 : status;
    status = status == GYRE_OK ? compare_views(search->engine, SEARCH_SCREENED, &neighbours->part, &view,
                                               &comparison, error)
                               : status;
    *score = comparison.is_pasted_mark ? -INFINITY : search_geometry_score(&neighbours->part, &comparison);
    if (status == GYRE_OK) {
        neighbours->list->geometry_scores[place] = *score;
    }
    comparison_free(&comparison);
    view_free(&view);
    return status;
}
