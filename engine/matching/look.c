#include "engine/matching/look.h"

#include "base/error.h"
#include "engine/matching/outlines.h"

#include <math.h>

/* Between these significances a comparison is worth a second look, verified or not. */
static const double PROMISING = 0;
static const double CERTAIN = 15;

/* Of a lead from the thumbnails. */
static const double LEAST_CORRELATION = 0.8;

/* The share of an outline's size that is added on each side. */
static const double MARGIN = 0.25;

bool look_can_enlarge(const GyreEngine *engine, const Features *image) {
    return (double)image->width * image->height > engine->settings.extract.max_pixels;
}

Look look_from_comparison(const Comparison *comparison, const Features *a, const Features *b,
                          const bool is_whole[2]) {
    double significance = comparison->evidence.significance;
    if (comparison->planar_count == 0 || comparison->is_shared_mark || significance < PROMISING ||
        significance >= CERTAIN) {
        return (Look){0};
    }
    Matrix back = matrix_inverse(comparison->homography);
    if (is_whole[0] && is_small_part(&back, b, a)) {
        return (Look){true, comparison->reading, back, 1 + significance};
    }
    if (is_whole[1] && is_small_part(&comparison->homography, a, b)) {
        return (Look){false, comparison->reading, comparison->homography, 1 + significance};
    }
    return (Look){0};
}

GyreStatus look_from_thumbnails(CpuLevel level, const Pictured images[2], const bool is_whole[2], Look *look,
                                GyreError *error) {
    *look = (Look){0};
    GyreStatus status = GYRE_OK;
    for (int whole = 0; status == GYRE_OK && whole < 2; whole++) {
        Lead lead = {.correlation = -1};
        status = is_whole[whole] ? lead_find(level, images[1 - whole], images[whole], &lead, error) : GYRE_OK;
        if (lead.correlation > fmax(look->promise, LEAST_CORRELATION)) {
            *look = (Look){whole == 0, READ_PLAIN, lead.to_whole, lead.correlation};
        }
    }
    return status;
}

GyreStatus indexed_view_new(const GyreEngine *engine, const ImageFile *file, GyreBox box, IndexedView *result,
                            GyreError *error) {
    *result = (IndexedView){0};
    Analysis analysis;
    GyreStatus status =
        analysis_run(engine_extractor(engine), file, box, &engine->settings.extract, &analysis, NULL);
    if (status != GYRE_OK) {
        return status == GYRE_ERROR_MEMORY ? FAIL_MEMORY(error) : GYRE_OK;
    }
    status =
        view_of_kinds(engine->level, &analysis.features, &analysis.upright, FOR_BOTH, &result->view, error);
    status = status == GYRE_OK
                 ? thumbnail_decode(analysis.thumbnail, analysis.thumbnail_size, &result->thumbnail, error)
                 : status;
    analysis_free(&analysis);
    return status;
}

void indexed_view_free(IndexedView *indexed) {
    view_free(&indexed->view);
    picture_free(&indexed->thumbnail);
}

static GyreBox box_around(const Matrix *to_whole, const Features *part, const WholeImage *whole) {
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

/* It shares the pixels. */
static Picture thumbnail_with_full_size(Pictured image) {
    Picture thumbnail = *image.thumbnail;
    thumbnail.full_width = image.view->features.width;
    thumbnail.full_height = image.view->features.height;
    return thumbnail;
}

static GyreStatus compare_closely(const GyreEngine *engine, const Look *look, Pictured part, Pictured cut_out,
                                  Comparison *comparison, GyreError *error) {
    const View *b = look->is_in_a ? part.view : cut_out.view;
    View a;
    GyreStatus status =
        view_read_as(engine->level, look->is_in_a ? cut_out.view : part.view, look->reading, &a, error);
    status = status == GYRE_OK ? compare_views(engine, SEARCH_SCREENED, &a, b, comparison, error) : status;
    view_free(&a);
    if (status != GYRE_OK || !comparison->verified || comparison->planar_count == 0) {
        return status;
    }
    Picture from = thumbnail_with_full_size(part);
    Picture to = thumbnail_with_full_size(cut_out);
    status = congruence_measure(
        &from, &to, look->is_in_a ? matrix_inverse(comparison->homography) : comparison->homography,
        &comparison->evidence.congruence, error);
    comparison_judge(engine, comparison);
    return status;
}

/* Back to the whole image's pixels. The box's features have no numbers there. */
static void leave_box(Comparison *comparison, bool is_in_a, GyreBox box) {
    if (!is_in_a) {
        comparison_reverse(comparison);
    }
    comparison_unbox(comparison, box);
    for (size_t i = 0; i < comparison->inlier_count; i++) {
        comparison->inliers[i].a_feature = -1;
    }
    if (!is_in_a) {
        comparison_reverse(comparison);
    }
}

GyreStatus look_take(const GyreEngine *engine, const Look *look, Pictured part, const WholeImage *whole,
                     Comparison *comparison, GyreError *error) {
    const Features *part_size = &part.view->features;
    const Features whole_size = {.width = whole->width, .height = whole->height};
    GyreBox box = box_around(&look->to_whole, part_size, whole);
    GyreBox in_file = {box.x + whole->box.x, box.y + whole->box.y, box.width, box.height};
    IndexedView cut_out;
    Comparison closer = {0};
    GyreStatus status = indexed_view_new(engine, whole->file, in_file, &cut_out, error);
    if (status == GYRE_OK && cut_out.view.histograms != NULL) {
        status = compare_closely(engine, look, part, (Pictured){&cut_out.view, &cut_out.thumbnail}, &closer,
                                 error);
        leave_box(&closer, look->is_in_a, box);
        comparison_measure_overlap(&closer, look->is_in_a ? &whole_size : part_size,
                                   look->is_in_a ? part_size : &whole_size);
    }
    /* What does not hold at full size was no match, but a weak lead that fails leaves things as they were. */
    if (status == GYRE_OK && closer.inliers != NULL &&
        (closer.verified || closer.is_shared_mark || comparison->verified)) {
        comparison_free(comparison);
        *comparison = closer;
    } else {
        comparison_free(&closer);
    }
    indexed_view_free(&cut_out);
    return status;
}
