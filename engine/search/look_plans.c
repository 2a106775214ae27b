#include "engine/search/look_plans.h"

#include "base/memory.h"
#include "base/outcome.h"

#include <omp.h>

static GyreStatus consider_thumbnails(const Search *search, const Picture *own_thumbnail,
                                      const bool is_whole[2], PlannedLook *plan, GyreError *error) {
    const View *view;
    Picture thumbnail = {0};
    GyreStatus status = view_cache_take(search->views, plan->candidate->image, &view, error);
    const Pictured images[2] = {{&search->view, own_thumbnail}, {view, &thumbnail}};
    status = status == GYRE_OK ? catalog_picture(search->catalog, plan->candidate->image, &thumbnail, error)
                               : status;
    status = status == GYRE_OK
                 ? look_from_thumbnails(search->engine->level, images, is_whole, &plan->look, error)
                 : status;
    picture_free(&thumbnail);
    view_cache_give_back(search->views, view);
    return status;
}

/* Thumbnails are asked only if the query's is given. */
static GyreStatus plan_look(const Search *search, const Picture *own_thumbnail, PlannedLook *plan,
                            GyreError *error) {
    const ImageRecord *record;
    GyreStatus status = catalog_record(search->catalog, plan->candidate->image, &record, error);
    if (status != GYRE_OK) {
        return status;
    }
    const Features *query = &search->view.features;
    const Features size = {.width = record->width, .height = record->height};
    const bool is_whole[2] = {search->query->file.bytes != NULL && look_can_enlarge(search->engine, query),
                              look_can_enlarge(search->engine, &size)};
    plan->look = look_from_comparison(&plan->candidate->comparison, query, &size, is_whole);
    bool is_open = plan->look.promise == 0 && own_thumbnail->rgb != NULL &&
                   !plan->candidate->comparison.verified && (is_whole[0] || is_whole[1]);
    return is_open ? consider_thumbnails(search, own_thumbnail, is_whole, plan, error) : GYRE_OK;
}

static int by_promise(const void *left, const void *right) {
    const PlannedLook *a = left;
    const PlannedLook *b = right;
    return a->look.promise != b->look.promise ? ORDER(b->look.promise, a->look.promise)
                                              : ORDER(a->candidate, b->candidate);
}

static bool is_whole_match(const Search *search, const Comparison *comparison, const ImageRecord *record) {
    const Features *query = &search->view.features;
    Features size = {.width = record->width, .height = record->height};
    Matrix back = matrix_inverse(comparison->homography);
    bool is_part = comparison->planar_count > 0 && (is_small_part(&comparison->homography, query, &size) ||
                                                    is_small_part(&back, &size, query));
    return comparison->verified && !is_part && !search_is_copy(search, comparison);
}

GyreStatus look_plans_make(const Search *search, PlannedLook *plans, size_t count, GyreError *error) {
    /* Leads from single matches are many and weak, and not worth their time once the whole query is accounted
     * for. */
    const Analysis *query = &search->query->analysis;
    bool is_found = false;
    for (size_t i = 0; i < count; i++) {
        const ImageRecord *record;
        GyreStatus status = catalog_record(search->catalog, plans[i].candidate->image, &record, error);
        if (status != GYRE_OK) {
            return status;
        }
        is_found |= is_whole_match(search, &plans[i].candidate->comparison, record);
    }
    Picture thumbnail = {0};
    Outcome outcome = {is_found || query->thumbnail == NULL
                           ? GYRE_OK
                           : thumbnail_decode(query->thumbnail, query->thumbnail_size, &thumbnail, error),
                       error};
#pragma omp parallel for schedule(dynamic) num_threads(search->engine->threads) if (!omp_in_parallel())
    for (size_t i = 0; i < count; i++) {
        GyreError own;
        outcome_record(&outcome, plan_look(search, &thumbnail, &plans[i], &own), &own);
    }
    picture_free(&thumbnail);
    array_sort(plans, count, sizeof *plans, by_promise);
    return outcome_status(&outcome);
}
