#include "engine/search/looks.h"

#include "base/memory.h"
#include "base/outcome.h"
#include "engine/matching/leads.h"

#include <math.h>
#include <omp.h>

/* Between these significances a comparison is worth a second look, verified or not. */
static const double PROMISING = 0;
static const double CERTAIN = 15;

/* Of a lead from the thumbnails. */
static const double LEAST_CORRELATION = 0.8;

static bool was_shrunk(const Search *search, int width, int height) {
    return (double)width * height > search->engine->settings.extract.max_pixels;
}

/* Which of the query, and then the candidate, has more to show than its features do. */
static void find_wholes(const Search *search, const Features *candidate, bool is_whole[2]) {
    const Features *query = &search->view.features;
    is_whole[0] = search->query->file.bytes != NULL && was_shrunk(search, query->width, query->height);
    is_whole[1] = was_shrunk(search, candidate->width, candidate->height);
}

static void consider_comparison(const Search *search, const Features *size, const bool is_whole[2],
                                Look *look) {
    const Comparison *comparison = &look->candidate->comparison;
    double significance = comparison->evidence.significance;
    if (comparison->planar_count == 0 || comparison->is_shared_mark || significance < PROMISING ||
        significance >= CERTAIN) {
        return;
    }
    Matrix back = matrix_inverse(comparison->homography);
    bool is_in_query = is_whole[0] && is_small_part(&back, size, &search->view.features);
    if (is_in_query ||
        (is_whole[1] && is_small_part(&comparison->homography, &search->view.features, size))) {
        *look = (Look){look->candidate, is_in_query, comparison->reading,
                       is_in_query ? back : comparison->homography, 1 + significance};
    }
}

static GyreStatus consider_thumbnails(const Search *search, const Picture *own_thumbnail,
                                      const bool is_whole[2], Look *look, GyreError *error) {
    View view;
    Picture thumbnail = {0};
    const Pictured images[2] = {{&search->view, own_thumbnail}, {&view, &thumbnail}};
    GyreStatus status = search_load_view(search, look->candidate->image, &view, error);
    status = status == GYRE_OK ? catalog_picture(search->catalog, look->candidate->image, &thumbnail, error)
                               : status;
    for (int whole = 0; status == GYRE_OK && whole < 2; whole++) {
        Lead lead = {.correlation = -1};
        status = is_whole[whole]
                     ? lead_find(search->engine->level, images[1 - whole], images[whole], &lead, error)
                     : GYRE_OK;
        if (lead.correlation > fmax(look->promise, LEAST_CORRELATION)) {
            *look = (Look){look->candidate, whole == 0, READ_PLAIN, lead.to_whole, lead.correlation};
        }
    }
    picture_free(&thumbnail);
    view_free(&view);
    return status;
}

/* Thumbnails are asked only if the query's is given. */
static GyreStatus plan_look(const Search *search, const Picture *own_thumbnail, Look *look,
                            GyreError *error) {
    const ImageRecord *record;
    GyreStatus status = catalog_record(search->catalog, look->candidate->image, &record, error);
    if (status != GYRE_OK) {
        return status;
    }
    Features size = {.width = record->width, .height = record->height};
    bool is_whole[2];
    find_wholes(search, &size, is_whole);
    consider_comparison(search, &size, is_whole, look);
    bool is_open = look->promise == 0 && own_thumbnail->rgb != NULL &&
                   !look->candidate->comparison.verified && (is_whole[0] || is_whole[1]);
    return is_open ? consider_thumbnails(search, own_thumbnail, is_whole, look, error) : GYRE_OK;
}

static int by_promise(const void *left, const void *right) {
    const Look *a = left;
    const Look *b = right;
    return a->promise != b->promise ? ORDER(b->promise, a->promise) : ORDER(a->candidate, b->candidate);
}

static bool is_whole_match(const Search *search, const Comparison *comparison, const ImageRecord *record) {
    const Features *query = &search->view.features;
    Features size = {.width = record->width, .height = record->height};
    Matrix back = matrix_inverse(comparison->homography);
    bool is_part = comparison->planar_count > 0 && (is_small_part(&comparison->homography, query, &size) ||
                                                    is_small_part(&back, &size, query));
    return comparison->verified && !is_part && !search_is_copy(search, comparison);
}

GyreStatus looks_plan(const Search *search, Look *looks, size_t count, GyreError *error) {
    /* Leads from single matches are many and weak, and not worth their time once the whole query is accounted
     * for. */
    const Analysis *query = &search->query->analysis;
    bool is_found = false;
    for (size_t i = 0; i < count; i++) {
        const ImageRecord *record;
        GyreStatus status = catalog_record(search->catalog, looks[i].candidate->image, &record, error);
        if (status != GYRE_OK) {
            return status;
        }
        is_found |= is_whole_match(search, &looks[i].candidate->comparison, record);
    }
    Picture thumbnail = {0};
    Outcome outcome = {is_found || query->thumbnail == NULL
                           ? GYRE_OK
                           : thumbnail_decode(query->thumbnail, query->thumbnail_size, &thumbnail, error),
                       error};
#pragma omp parallel for schedule(dynamic) num_threads(search->engine->threads) if (!omp_in_parallel())
    for (size_t i = 0; i < count; i++) {
        GyreError own;
        outcome_record(&outcome, plan_look(search, &thumbnail, &looks[i], &own), &own);
    }
    picture_free(&thumbnail);
    array_sort(looks, count, sizeof *looks, by_promise);
    return outcome_status(&outcome);
}
