#include "engine/search/neighbours.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/task_table.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

/* A hit is searched for by its best features alone. A quarter fewer cost the hardest searches 0.05 of their
 * mAP. */
static const int MOST_FEATURES[FEATURE_KINDS] = {[FEATURES_ORIENTED] = 200, [FEATURES_UPRIGHT] = 750};
static const Effort EFFORT = {.words_each = 2, .budget = 750000, .most_features = 750};

/* Where the query fills less of a hit than this, the rest of the hit would lead to other things. */
static const double LARGEST_PART = 0.5;

static GyreStatus find_region(const Search *search, const Candidate *hit, HitRegion *region,
                              GyreError *error) {
    const Features *query = &search->view.features;
    const Comparison *comparison = &hit->comparison;
    const ImageRecord *record;
    GyreStatus status = catalog_record(search->catalog, hit->image, &record, error);
    *region =
        (HitRegion){hit->image, false, matrix_inverse(comparison->homography), query->width, query->height};
    region->is_part = status == GYRE_OK && comparison->verified && comparison->planar_count > 0 &&
                      matrix_share_within(&region->to_query, record->width, record->height, query->width,
                                          query->height) < LARGEST_PART;
    return status;
}

static GyreStatus select_region(const HitRegion *region, const View *whole, View *selected,
                                GyreError *error) {
    bool *keeps = array_new(whole->features.count, sizeof *keeps);
    if (keeps == NULL) {
        return FAIL_MEMORY(error);
    }
    int kept[FEATURE_KINDS] = {0};
    for (int i = 0; i < whole->features.count; i++) {
        const Keypoint *point = &whole->features.keypoints[i];
        FeatureKind kind = view_kind(whole, i);
        keeps[i] = (kept[kind] < MOST_FEATURES[kind] || whole->upright_count == 0) &&
                   (!region->is_part || matrix_lands_within(&region->to_query, (Point){point->x, point->y},
                                                            region->query_width, region->query_height));
        kept[kind] += keeps[i];
    }
    GyreStatus status = view_select(whole, keeps, selected, error);
    free(keeps);
    return status;
}

static GyreStatus load_word_query(const ViewCache *views, const HitRegion *region, WordQuery *query,
                                  GyreError *error) {
    *query = (WordQuery){.readings.owns_plain = true, .effort = EFFORT, .wanted = NEIGHBOURS};
    View whole;
    GyreStatus status = view_cache_read(views, region->image, FOR_WORDS, &whole, error);
    status =
        status == GYRE_OK ? select_region(region, &whole, &query->readings.views[READ_PLAIN], error) : status;
    view_free(&whole);
    return status;
}

/* If another thread has listed the same whole hit meanwhile, its list is taken. */
static GyreStatus keep_list(Catalog *catalog, const WordHits *hits, Neighbours *neighbours,
                            GyreError *error) {
    NeighbourList *list = calloc(1, sizeof *list);
    if (list == NULL) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < min_size(hits->count, NEIGHBOURS); i++) {
        if (hits->items[i].image != neighbours->region.image) {
            list->by_words[list->count] = (Ranked){hits->items[i].score, hits->items[i].image};
            list->is_best_of_few[list->count] = hits->items[i].is_best_of_few;
            list->geometry_scores[list->count++] = NAN;
        }
    }
    void *kept = NULL;
    if (!neighbours->region.is_part &&
        !atomic_compare_exchange_strong(catalog_memo(catalog, neighbours->region.image), &kept, list)) {
        free(list);
        list = kept;
    }
    neighbours->list = list;
    return GYRE_OK;
}

static GyreStatus search_unlisted(const Search *search, Neighbours *neighbours, size_t count,
                                  GyreError *error) {
    WordQuery *queries = array_new_zeroed(count, sizeof *queries);
    WordHits *hits = array_new_zeroed(count, sizeof *hits);
    GyreStatus status = queries != NULL && hits != NULL ? GYRE_OK : FAIL_MEMORY(error);
    size_t asked = 0;
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        if (neighbours[i].list == NULL) {
            status = load_word_query(search->views, &neighbours[i].region, &queries[asked++], error);
        }
    }
    status = status == GYRE_OK ? word_search(search->collection, queries, asked, hits, error) : status;
    for (size_t i = 0, answered = 0; status == GYRE_OK && i < count; i++) {
        if (neighbours[i].list == NULL) {
            status = keep_list(search->catalog, &hits[answered++], &neighbours[i], error);
        }
    }
    for (size_t i = 0; i < asked; i++) {
        readings_free(&queries[i].readings);
        word_hits_free(&hits[i]);
    }
    free(queries);
    free(hits);
    return status;
}

GyreStatus neighbours_find(const Search *search, const Candidate *const *hits, size_t count,
                           Neighbours *neighbours, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; i < count; i++) {
        neighbours[i] = (Neighbours){0};
        status = status == GYRE_OK ? find_region(search, hits[i], &neighbours[i].region, error) : status;
        neighbours[i].list =
            neighbours[i].region.is_part ? NULL : *catalog_memo(search->catalog, hits[i]->image);
    }
    return status == GYRE_OK ? search_unlisted(search, neighbours, count, error) : status;
}

void neighbours_free(Neighbours *neighbours) {
    if (neighbours->region.is_part) {
        free(neighbours->list);
    }
}

/* A task's input. */
typedef struct {
    HitRegion region;
    ImageId neighbour;
} Link;

static GyreStatus match_link(const Collection *collection, const void *common, const void *input,
                             void *result, GyreError *error) {
    (void)common;
    const Link *link = input;
    ViewCache *views = collection->index->views;
    const View *hit;
    const View *neighbour = NULL;
    View region = {0};
    Comparison comparison = {0};
    GyreStatus status = view_cache_take(views, link->region.image, &hit, error);
    status = status == GYRE_OK ? select_region(&link->region, hit, &region, error) : status;
    status = status == GYRE_OK ? view_cache_take(views, link->neighbour, &neighbour, error) : status;
    status = status == GYRE_OK ? compare_views(collection->index->engine, SEARCH_SCREENED, &region, neighbour,
                                               &comparison, error)
                               : status;
    *(float *)result = comparison.is_pasted_mark ? -INFINITY : search_geometry_score(&region, &comparison);
    comparison_free(&comparison);
    view_free(&region);
    view_cache_give_back(views, hit);
    view_cache_give_back(views, neighbour);
    return status;
}

const Task TASK_LINK = {.run = match_link, .result.size = sizeof(float)};

typedef struct {
    const Catalog *catalog;
    Link *links;
    _Atomic float **scores;
} Linking;

static Bytes link_input(void *context, size_t item) {
    return (Bytes){&((const Linking *)context)->links[item], sizeof(Link)};
}

static size_t link_rank(void *context, size_t item) {
    const Linking *linking = context;
    return catalog_part_of(linking->catalog, linking->links[item].neighbour)->rank;
}

static GyreStatus take_score(void *context, size_t item, void *result, GyreError *error) {
    (void)error;
    *((Linking *)context)->scores[item] = *(const float *)result;
    return GYRE_OK;
}

GyreStatus neighbours_match(const Search *search, const Neighbours *neighbours, size_t count,
                            GyreError *error) {
    Linking linking = {search->catalog, array_new(count * NEIGHBOURS, sizeof(Link)),
                       array_new(count * NEIGHBOURS, sizeof(_Atomic float *))};
    Batch batch = {&TASK_LINK, NULL,       0,
                   &linking,   link_input, catalog_is_spread(search->catalog) ? link_rank : NULL,
                   take_score};
    GyreStatus status = linking.links != NULL && linking.scores != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (const Neighbours *own = neighbours; status == GYRE_OK && own < neighbours + count; own++) {
        for (size_t i = 0; i < own->list->count; i++) {
            if (own->is_wanted[i] && isnan(own->list->geometry_scores[i])) {
                linking.links[batch.count] = (Link){own->region, own->list->by_words[i].item};
                linking.scores[batch.count++] = &own->list->geometry_scores[i];
            }
        }
    }
    status = status == GYRE_OK ? batch_run(search->collection, &batch, error) : status;
    free(linking.links);
    free((void *)linking.scores);
    return status;
}
