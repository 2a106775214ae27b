/* The third stage: the most promising candidates get a second look, for as long as that finds things. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/outcome.h"
#include "engine/search/look_plans.h"
#include "engine/search/stages.h"

#include <omp.h>
#include <stdlib.h>

static GyreStatus look_into_query(const Search *search, const PlannedLook *plan, GyreError *error) {
    Candidate *candidate = plan->candidate;
    const Features *size = &search->view.features;
    const WholeImage whole = {&search->query->file, search->query->box, size->width, size->height};
    IndexedView part = {0};
    GyreStatus status = view_cache_read(search->views, candidate->image, FOR_MATCHING, &part.view, error);
    status = status == GYRE_OK ? catalog_picture(search->catalog, candidate->image, &part.thumbnail, error)
                               : status;
    status = status == GYRE_OK
                 ? look_take(search->engine, &plan->look, (Pictured){&part.view, &part.thumbnail}, &whole,
                             &candidate->comparison, error)
                 : status;
    indexed_view_free(&part);
    return status;
}

/* Any of the image's files that is still as it was when it was indexed. With none, `file` has no bytes. */
static GyreStatus read_intact_file(Catalog *catalog, ImageId image, const ImageRecord *record,
                                   ImageFile *file, GyreError *error) {
    FileList files = {0};
    GyreStatus status = catalog_files(catalog, image, &files, error);
    for (size_t i = 0; status == GYRE_OK && file->bytes == NULL && i < files.count; i++) {
        GyreFile described;
        status = describe_file(catalog, &files.items[i], record, &described, error);
        const char *path = status != GYRE_OK       ? NULL
                           : described.key != NULL ? described.source
                                                   : described.path;
        if (path != NULL && image_file_read_known(path, &record->hash, file, NULL) != GYRE_OK) {
            image_file_free(file);
        }
    }
    file_list_free(&files);
    return status;
}

static GyreStatus look_into_candidate(const Search *search, const PlannedLook *plan, GyreError *error) {
    Candidate *candidate = plan->candidate;
    const Analysis *query = &search->query->analysis;
    const ImageRecord *record;
    ImageFile file = {0};
    Picture thumbnail = {0};
    GyreStatus status = catalog_record(search->catalog, candidate->image, &record, error);
    status = status == GYRE_OK ? read_intact_file(search->catalog, candidate->image, record, &file, error)
                               : status;
    status = status == GYRE_OK ? thumbnail_decode(query->thumbnail, query->thumbnail_size, &thumbnail, error)
                               : status;
    if (status == GYRE_OK && file.bytes != NULL) {
        const WholeImage whole = {&file, WHOLE_IMAGE, record->width, record->height};
        status = look_take(search->engine, &plan->look, (Pictured){&search->view, &thumbnail}, &whole,
                           &candidate->comparison, error);
    }
    picture_free(&thumbnail);
    image_file_free(&file);
    return status;
}

/* They are fruitful if at least half of them end in a match. */
static GyreStatus take_looks(const Search *search, const PlannedLook *plans, size_t count, bool *is_fruitful,
                             GyreError *error) {
    Outcome outcome = {GYRE_OK, error};
    size_t found = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : found) num_threads(search->engine->threads) if (!omp_in_parallel())
    for (size_t i = 0; i < count; i++) {
        GyreError own;
        if (plans[i].look.promise > 0) {
            outcome_record(&outcome,
                           plans[i].look.is_in_a ? look_into_query(search, &plans[i], &own)
                                                 : look_into_candidate(search, &plans[i], &own),
                           &own);
            found += plans[i].candidate->comparison.verified;
        }
    }
    *is_fruitful = 2 * found >= count;
    return outcome_status(&outcome);
}

GyreStatus look_again(Search *search, GyreError *error) {
    size_t wanted = (size_t)search->engine->settings.search.second_looks;
    PlannedLook *plans = array_new(search->count, sizeof *plans);
    if (plans == NULL) {
        return FAIL_MEMORY(error);
    }
    size_t count = 0;
    for (size_t i = 0; wanted > 0 && i < search->count; i++) {
        if (search->candidates[i].is_shortlisted) {
            plans[count++] = (PlannedLook){.candidate = &search->candidates[i]};
        }
    }
    GyreStatus status = look_plans_make(search, plans, count, error);
    bool is_fruitful = true;
    for (size_t first = 0; status == GYRE_OK && is_fruitful && first < count; first += wanted) {
        status = take_looks(search, plans + first, min_size(wanted, count - first), &is_fruitful, error);
    }
    free(plans);
    return status;
}
