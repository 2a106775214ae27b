/* gyre_query: many image files, searched for in parallel and answered in order. */
#include "base/error.h"
#include "base/pipeline.h"
#include "engine/search/retrieval.h"

typedef struct {
    const GyreEngine *engine;
    Catalog *catalog;
    const char *const *paths;
    size_t count, top;
    GyreHitCallback callback;
    void *user;
    size_t answered;
} Queries;

typedef struct {
    GyreStatus status;
    GyreError error;
    bool was_read, damaged;
    Retrieval retrieval;
} Answer;

static void search(void *context, size_t item, void *result) {
    const Queries *queries = context;
    Answer *answer = result;
    const GyreEngine *engine = queries->engine;
    Analysis analysis;
    answer->status =
        engine_analyse(engine, queries->paths[item], &engine->settings.extract, &analysis, &answer->error);
    answer->was_read = answer->status == GYRE_OK;
    answer->damaged = analysis.damaged;
    if (answer->was_read) {
        answer->status =
            retrieve(engine, queries->catalog, &analysis, queries->top, &answer->retrieval, &answer->error);
    }
    analysis_free(&analysis);
}

/* An image is a hit once for each file that holds it. */
static GyreStatus report_image(const Queries *queries, const Retrieved *found, GyreHit *hit,
                               GyreError *error) {
    FileList files = {0};
    GyreMatch match = comparison_to_match(&found->comparison);
    GyreStatus status = catalog_files(queries->catalog, found->image, &files, error);
    for (size_t i = 0; status == GYRE_OK && i < files.count && hit->rank < queries->top; i++) {
        *hit = (GyreHit){hit->query,   hit->rank + 1,       files.items[i].path,
                         found->score, found->hue_distance, &match};
        status = queries->callback(queries->user, hit) ? GYRE_OK : FAIL_CANCELLED(error);
    }
    *hit = (GyreHit){.query = hit->query, .rank = hit->rank};
    file_list_free(&files);
    return status;
}

static GyreStatus report(void *context, size_t item, void *result, GyreError *error) {
    Queries *queries = context;
    const Answer *answer = result;
    const Observer *observer = &queries->engine->observer;
    bool is_last_hope = item + 1 == queries->count && queries->answered == 0;
    if (answer->status != GYRE_OK && (answer->was_read || is_last_hope)) {
        return FAIL(error, answer->status, "%s", answer->error.message);
    }
    if (!answer->was_read) {
        observer_warn(observer, "%s", answer->error.message);
    }
    if (answer->damaged) {
        engine_warn_damaged(queries->engine, queries->paths[item]);
    }
    queries->answered += answer->was_read;

    GyreHit hit = {.query = item};
    GyreStatus status = GYRE_OK;
    for (size_t i = 0; status == GYRE_OK && i < answer->retrieval.count; i++) {
        status = report_image(queries, &answer->retrieval.items[i], &hit, error);
    }
    return status == GYRE_OK ? observer_progress(observer, "searching", item + 1, queries->count, error)
                             : status;
}

static void release(void *result) {
    retrieval_free(&((Answer *)result)->retrieval);
}

GyreStatus gyre_query(GyreIndex *index, const char *const *paths, size_t count, size_t top,
                      GyreHitCallback callback, void *user, GyreError *error) {
    Queries queries = {index->engine, NULL, paths, count, top, callback, user, 0};
    GyreStatus status = index_begin_job(index, &queries.catalog, error);
    if (status != GYRE_OK) {
        return status;
    }
    Pipeline pipeline = {count, sizeof(Answer), &queries, search, report, release};
    return index_end_job(index, pipeline_run(&pipeline, index->engine->threads, error));
}
