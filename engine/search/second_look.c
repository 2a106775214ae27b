/* A large photo is shrunk before it is indexed, which leaves few features on a small thing in it. Where there
 * is a lead, that part of the file is extracted again at its own size, and settles the question. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/outcome.h"
#include "engine/search/looks.h"
#include "engine/search/stages.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

/* The share of an outline's size that is added on each side. */
static const double MARGIN = 0.25;

/* An image, or a box of one. */
typedef struct {
    View view; /* with no rings if it could not be had */
    Picture thumbnail;
} Seen;

static void seen_free(Seen *seen) {
    view_free(&seen->view);
    picture_free(&seen->thumbnail);
}

static void set_full_size(Seen *seen) {
    seen->thumbnail.full_width = seen->view.features.width;
    seen->thumbnail.full_height = seen->view.features.height;
}

static GyreBox box_around(const Matrix *to_whole, const Features *part, const Features *whole) {
    GyreOutline outline;
    outline_of(to_whole, part->width, part->height, &outline);
    const int sizes[2] = {whole->width, whole->height};
    int starts[2];
    int lengths[2];
    for (int axis = 0; axis < 2; axis++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (int i = 0; i < 4; i++) {
            low = fmin(low, outline.corners[i][axis]);
            high = fmax(high, outline.corners[i][axis]);
        }
        starts[axis] = (int)fmin(fmax(low - MARGIN * (high - low), 0), sizes[axis] - 1);
        lengths[axis] = (int)fmax(fmin(high + MARGIN * (high - low), sizes[axis]) - starts[axis], 1);
    }
    return (GyreBox){starts[0], starts[1], lengths[0], lengths[1]};
}

static GyreStatus see_box(const GyreEngine *engine, const ImageFile *file, GyreBox box, Seen *seen,
                          GyreError *error) {
    Analysis analysis;
    GyreStatus status =
        analysis_run(engine_extractor(engine), file, box, &engine->settings.extract, &analysis, NULL);
    if (status != GYRE_OK) {
        return status == GYRE_ERROR_MEMORY ? FAIL_MEMORY(error) : GYRE_OK;
    }
    status = view_of_kinds(engine->level, &analysis.features, &analysis.upright, &seen->view, error);
    status = status == GYRE_OK
                 ? thumbnail_decode(analysis.thumbnail, analysis.thumbnail_size, &seen->thumbnail, error)
                 : status;
    analysis_free(&analysis);
    return status;
}

/* From any of the image's files that is still as it was when it was indexed. */
static GyreStatus see_box_of_image(const Search *search, ImageId image, GyreBox box, Seen *seen,
                                   GyreError *error) {
    const ImageRecord *record;
    FileList files = {0};
    GyreStatus status = catalog_record(search->catalog, image, &record, error);
    status = status == GYRE_OK ? catalog_files(search->catalog, image, &files, error) : status;
    for (size_t i = 0; status == GYRE_OK && seen->view.rings == NULL && i < files.count; i++) {
        ImageFile file = {0};
        if (image_file_read_known(files.items[i].path, &record->hash, &file, NULL) == GYRE_OK) {
            status = see_box(search->engine, &file, box, seen, error);
        }
        image_file_free(&file);
    }
    file_list_free(&files);
    return status;
}

/* Sets `*box` to the one that was cut out of the whole, and `*size` to the candidate's. */
static GyreStatus see_both(const Search *search, const Look *look, Seen *query, Seen *candidate, GyreBox *box,
                           Features *size, GyreError *error) {
    const Query *given = search->query;
    ImageId image = look->candidate->image;
    const ImageRecord *record;
    GyreStatus status = catalog_record(search->catalog, image, &record, error);
    if (status != GYRE_OK) {
        return status;
    }
    *size = (Features){.width = record->width, .height = record->height};
    if (look->is_in_query) {
        *box = box_around(&look->to_whole, size, &search->view.features);
        GyreBox in_file = {box->x + given->box.x, box->y + given->box.y, box->width, box->height};
        status = see_box(search->engine, &given->file, in_file, query, error);
        status = status == GYRE_OK ? search_load_view(search, image, &candidate->view, error) : status;
        return status == GYRE_OK ? catalog_picture(search->catalog, image, &candidate->thumbnail, error)
                                 : status;
    }
    *box = box_around(&look->to_whole, &search->view.features, size);
    status = see_box_of_image(search, image, *box, candidate, error);
    status = status == GYRE_OK
                 ? view_read_as(search->engine->level, &search->view, READ_PLAIN, &query->view, error)
                 : status;
    return status == GYRE_OK ? thumbnail_decode(given->analysis.thumbnail, given->analysis.thumbnail_size,
                                                &query->thumbnail, error)
                             : status;
}

static GyreStatus compare_closely(const GyreEngine *engine, const Look *look, Seen *query, Seen *candidate,
                                  Comparison *comparison, GyreError *error) {
    View view;
    GyreStatus status = view_read_as(engine->level, &query->view, look->reading, &view, error);
    status = status == GYRE_OK
                 ? compare_views(engine, SEARCH_SCREENED, &view, &candidate->view, comparison, error)
                 : status;
    view_free(&view);
    if (status != GYRE_OK || !comparison->verified || comparison->planar_count == 0) {
        return status;
    }
    set_full_size(query);
    set_full_size(candidate);
    Congruence *congruence = &comparison->evidence.congruence;
    status = look->is_in_query ? congruence_measure(&candidate->thumbnail, &query->thumbnail,
                                                    matrix_inverse(comparison->homography), congruence, error)
                               : congruence_measure(&query->thumbnail, &candidate->thumbnail,
                                                    comparison->homography, congruence, error);
    comparison_judge(engine, comparison);
    return status;
}

/* Back to the whole image's pixels. The box's features have no numbers there. */
static void leave_box(Comparison *comparison, bool is_in_query, GyreBox box) {
    if (!is_in_query) {
        comparison_reverse(comparison);
    }
    comparison_unbox(comparison, box);
    for (size_t i = 0; i < comparison->inlier_count; i++) {
        comparison->inliers[i].a_feature = -1;
    }
    if (!is_in_query) {
        comparison_reverse(comparison);
    }
}

static GyreStatus take_look(const Search *search, const Look *look, GyreError *error) {
    Seen query = {0};
    Seen candidate = {0};
    Comparison closer = {0};
    GyreBox box;
    Features size;
    GyreStatus status = see_both(search, look, &query, &candidate, &box, &size, error);
    if (status == GYRE_OK && query.view.rings != NULL && candidate.view.rings != NULL) {
        status = compare_closely(search->engine, look, &query, &candidate, &closer, error);
        leave_box(&closer, look->is_in_query, box);
        comparison_measure_overlap(&closer, &search->view.features, &size);
    }
    /* What does not hold at full size was no match, but a weak lead that fails leaves things as they were. */
    Comparison *earlier = &look->candidate->comparison;
    if (status == GYRE_OK && closer.inliers != NULL &&
        (closer.verified || closer.is_shared_mark || earlier->verified)) {
        comparison_free(earlier);
        *earlier = closer;
    } else {
        comparison_free(&closer);
    }
    seen_free(&query);
    seen_free(&candidate);
    return status;
}

/* They are fruitful if at least half of them end in a match. */
static GyreStatus take_looks(const Search *search, const Look *looks, size_t count, bool *is_fruitful,
                             GyreError *error) {
    Outcome outcome = {GYRE_OK, error};
    size_t found = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : found) num_threads(search->engine->threads) if (!omp_in_parallel())
    for (size_t i = 0; i < count; i++) {
        GyreError own;
        if (looks[i].promise > 0) {
            outcome_record(&outcome, take_look(search, &looks[i], &own), &own);
            found += looks[i].candidate->comparison.verified;
        }
    }
    *is_fruitful = 2 * found >= count;
    return outcome_status(&outcome);
}

GyreStatus look_again(Search *search, GyreError *error) {
    size_t wanted = (size_t)search->engine->settings.search.second_looks;
    Look *looks = array_new(search->count, sizeof *looks);
    if (looks == NULL) {
        return FAIL_MEMORY(error);
    }
    size_t count = 0;
    for (size_t i = 0; wanted > 0 && i < search->count; i++) {
        if (search->candidates[i].is_shortlisted) {
            looks[count++] = (Look){.candidate = &search->candidates[i]};
        }
    }
    GyreStatus status = looks_plan(search, looks, count, error);
    bool is_fruitful = true;
    for (size_t first = 0; status == GYRE_OK && is_fruitful && first < count; first += wanted) {
        status = take_looks(search, looks + first, min_size(wanted, count - first), &is_fruitful, error);
    }
    free(looks);
    return status;
}
