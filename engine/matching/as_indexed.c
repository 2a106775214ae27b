#include "engine/matching/as_indexed.h"

#include "base/error.h"
#include "engine/matching/look.h"
#include "index/compact_features.h"

typedef struct {
    ImageFile file;
    GyreBox box;
    IndexedView indexed;
} Side;

static GyreStatus read_side(const GyreEngine *engine, const GyreSource *source, Side *side,
                            GyreError *error) {
    GyreStatus status = source_read(source, &side->file, NULL);
    if (status != GYRE_OK) {
        return status == GYRE_ERROR_MEMORY ? FAIL_MEMORY(error) : GYRE_OK;
    }
    return indexed_view_new(engine, &side->file, side->box, &side->indexed, error);
}

static GyreStatus compare_readings(const GyreEngine *engine, const View *a, const View *b, Comparison *best,
                                   GyreError *error) {
    const bool is_wanted[READINGS] = {[READ_PLAIN] = true,
                                      [READ_MIRRORED] = engine->settings.search.mirrors,
                                      [READ_NEGATIVE] = engine->settings.search.negatives};
    GyreStatus status = GYRE_OK;
    for (ViewReading reading = 0; status == GYRE_OK && reading < READINGS; reading++) {
        if (is_wanted[reading]) {
            View view;
            Comparison comparison = {0};
            status = view_read_as(engine->level, a, reading, &view, error);
            status = status == GYRE_OK ? compare_views(engine, SEARCH_SCREENED, &view, b, &comparison, error)
                                       : status;
            comparison_keep_better(best, &comparison);
            view_free(&view);
        }
    }
    return status;
}

static GyreStatus look_again(const GyreEngine *engine, const Side sides[2], Comparison *comparison,
                             GyreError *error) {
    Pictured images[2];
    bool is_whole[2];
    for (int i = 0; i < 2; i++) {
        images[i] = (Pictured){&sides[i].indexed.view, &sides[i].indexed.thumbnail};
        is_whole[i] = look_can_enlarge(engine, &images[i].view->features);
    }
    Look look =
        look_from_comparison(comparison, &images[0].view->features, &images[1].view->features, is_whole);
    GyreStatus status = look.promise == 0 && !comparison->verified
                            ? look_from_thumbnails(engine->level, images, is_whole, &look, error)
                            : GYRE_OK;
    if (status != GYRE_OK || look.promise == 0) {
        return status;
    }
    const Side *side = &sides[look.is_in_a ? 0 : 1];
    const Features *size = &side->indexed.view.features;
    const WholeImage whole = {&side->file, side->box, size->width, size->height};
    return look_take(engine, &look, images[look.is_in_a ? 1 : 0], &whole, comparison, error);
}

static GyreStatus round_as_stored(const GyreEngine *engine, View *view, GyreError *error) {
    if (!compact_features_round(&view->features)) {
        return FAIL_MEMORY(error);
    }
    histogram_kernels(engine->level)
        ->encode(view->features.descriptors, (size_t)view->features.count, view->histograms);
    return GYRE_OK;
}

static GyreStatus compare_sides(const GyreEngine *engine, const Side sides[2], Comparison *comparison,
                                GyreError *error) {
    GyreStatus status =
        compare_readings(engine, &sides[0].indexed.view, &sides[1].indexed.view, comparison, error);
    return status == GYRE_OK && engine->settings.search.second_looks > 0
               ? look_again(engine, sides, comparison, error)
               : status;
}

/* A hit always has its stored features, and a query has them if it is in the index. */
static GyreStatus compare_as_stored(const GyreEngine *engine, Side sides[2], Comparison *comparison,
                                    GyreError *error) {
    bool is_compact = engine->settings.extract.compact;
    GyreStatus status = is_compact ? round_as_stored(engine, &sides[1].indexed.view, error) : GYRE_OK;
    status = status == GYRE_OK ? compare_sides(engine, sides, comparison, error) : status;
    if (status != GYRE_OK || comparison->verified || !is_compact || !box_is_whole(sides[0].box)) {
        return status;
    }
    comparison_free(comparison);
    status = round_as_stored(engine, &sides[0].indexed.view, error);
    return status == GYRE_OK ? compare_sides(engine, sides, comparison, error) : status;
}

GyreStatus compare_as_indexed(const GyreEngine *engine, const GyreSource *a, GyreBox a_box,
                              const GyreSource *b, Comparison *comparison, GyreError *error) {
    Side sides[2] = {{.box = a_box}, {.box = WHOLE_IMAGE}};
    const View *views[2] = {&sides[0].indexed.view, &sides[1].indexed.view};
    *comparison = (Comparison){0};
    GyreStatus status = read_side(engine, a, &sides[0], error);
    status = status == GYRE_OK ? read_side(engine, b, &sides[1], error) : status;
    if (status == GYRE_OK && views[0]->histograms != NULL && views[1]->histograms != NULL) {
        status = compare_as_stored(engine, sides, comparison, error);
    }
    for (int i = 0; i < 2; i++) {
        indexed_view_free(&sides[i].indexed);
        image_file_free(&sides[i].file);
    }
    return status;
}
