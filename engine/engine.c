#include "engine/engine.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/thread_count.h"
#include "extract/decode.h"

#include <omp.h>
#include <stdlib.h>

enum { MAX_THREADS = 1024 };

const char *gyre_version(void) {
    return GYRE_VERSION;
}

static GyreStatus make_extractors(GyreEngine *engine, GyreError *error) {
    engine->extractors = array_new_zeroed(engine->threads, sizeof(Extractor *));
    bool made = engine->extractors != NULL;
    for (int i = 0; made && i < engine->threads; i++) {
        engine->extractors[i] = extractor_new(engine->level);
        made = engine->extractors[i] != NULL;
    }
    return made ? GYRE_OK : FAIL_MEMORY(error);
}

GyreStatus gyre_engine_new(const char *preset, int threads, GyreEngine **result, GyreError *error) {
    *result = NULL;
    if (threads < 0 || threads > MAX_THREADS) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "cannot run %d threads; ask for 1 to %d", threads,
                    MAX_THREADS);
    }
    GyreEngine *engine = calloc(1, sizeof *engine);
    if (engine == NULL) {
        return FAIL_MEMORY(error);
    }
    engine->observer_mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    engine->threads_asked = threads;
    engine->threads = threads > 0 ? threads : default_thread_count();

    GyreStatus status = cpu_choose_level(&engine->level, error);
    if (status == GYRE_OK) {
        status = settings_load(preset, &engine->settings, error);
    }
    if (status == GYRE_OK) {
        status = make_extractors(engine, error);
    }
    if (status != GYRE_OK) {
        gyre_engine_delete(engine);
        return status;
    }
    *result = engine;
    return GYRE_OK;
}

void gyre_engine_delete(GyreEngine *engine) {
    if (engine == NULL) {
        return;
    }
    for (int i = 0; engine->extractors != NULL && i < engine->threads; i++) {
        extractor_delete(engine->extractors[i]);
    }
    free(engine->extractors);
    free(engine);
}

void gyre_engine_listen(GyreEngine *engine, GyreProgressCallback progress, GyreWarningCallback warning,
                        void *user) {
    engine->observer = (Observer){progress, warning, user, &engine->observer_mutex};
}

Extractor *engine_extractor(const GyreEngine *engine) {
    /* Outside our own regions the thread's number is from the caller's team, and only one thread is here. */
    int level = omp_get_level();
    /* In a region that runs on one thread every thread is number 0, so the region around it counts. */
    while (level > 0 && omp_get_team_size(level) == 1) {
        level--;
    }
    return engine->extractors[omp_get_ancestor_thread_num(level) % engine->threads];
}

GyreStatus engine_analyse(const GyreEngine *engine, const GyreSource *source, const ExtractSettings *settings,
                          Analysis *analysis, GyreError *error) {
    *analysis = (Analysis){0};
    ImageFile file;
    GyreError cause;
    GyreStatus status = source_read(source, &file, &cause);
    if (status == GYRE_OK) {
        status = analysis_run(engine_extractor(engine), &file, WHOLE_IMAGE, settings, analysis, &cause);
    }
    image_file_free(&file);
    return status == GYRE_OK
               ? GYRE_OK
               : FAIL(error, status, "cannot read '%s': %s", source_name(source), cause.message);
}

GyreStatus engine_decode(const GyreEngine *engine, const GyreSource *source, GyreBox box, int max_pixels,
                         Picture *picture, GyreError *error) {
    Decoded decoded = {0};
    ImageFile file;
    GyreError cause;
    GyreStatus status = source_read(source, &file, &cause);
    if (status == GYRE_OK) {
        status = decode_image(&file, box, max_pixels, &decoded, &cause);
    }
    image_file_free(&file);
    *picture = decoded.picture;
    if (status == GYRE_OK && decoded.decoding.is_damaged) {
        engine_warn_damaged(engine, source_name(source));
    }
    return status == GYRE_OK
               ? GYRE_OK
               : FAIL(error, status, "cannot read '%s': %s", source_name(source), cause.message);
}

void engine_warn_damaged(const GyreEngine *engine, const char *path) {
    observer_warn(&engine->observer, "'%s' is cut short or damaged; using the part that decodes", path);
}
