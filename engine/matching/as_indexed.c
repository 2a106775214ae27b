#include "engine/matching/as_indexed.h"

#include "base/error.h"

static GyreStatus view_file(const GyreEngine *engine, const char *path, GyreBox box, View *view) {
    ImageFile file = {0};
    Analysis analysis = {0};
    GyreStatus status = image_file_read(path, &file, NULL);
    if (status == GYRE_OK) {
        status =
            analysis_run(engine_extractor(engine), &file, box, &engine->settings.extract, &analysis, NULL);
    }
    if (status == GYRE_OK) {
        status = view_of_kinds(engine->level, &analysis.features, &analysis.upright, view, NULL);
    }
    analysis_free(&analysis);
    image_file_free(&file);
    return status;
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

GyreStatus compare_as_indexed(const GyreEngine *engine, const char *a, GyreBox a_box, const char *b,
                              Comparison *comparison, GyreError *error) {
    View views[2] = {0};
    *comparison = (Comparison){0};
    GyreStatus status = view_file(engine, a, a_box, &views[0]);
    status = status == GYRE_OK ? view_file(engine, b, WHOLE_IMAGE, &views[1]) : status;
    if (status == GYRE_OK) {
        status = compare_readings(engine, &views[0], &views[1], comparison, error);
    } else {
        status = status == GYRE_ERROR_MEMORY ? FAIL_MEMORY(error) : GYRE_OK;
    }
    view_free(&views[0]);
    view_free(&views[1]);
    return status;
}
