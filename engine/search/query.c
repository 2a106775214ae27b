/* gyre_query: many image files, searched for in parallel and answered in order. */
#include "base/error.h"
#include "engine/search/retrieval.h"
#include "engine/team/errands.h"

#include <string.h>

/* A task's output is this, then for each hit a Retrieved and its inliers. */
typedef struct {
    GyreStatus status; /* of reading the file */
    GyreError error;
    bool damaged;
} Reading;

GyreStatus task_query(const Sweep *sweep, const void *common, const void *input, Packet *output,
                      GyreError *error) {
    const GyreEngine *engine = sweep->index->engine;
    Analysis analysis;
    Reading reading = {0};
    reading.status = engine_analyse(engine, input, &engine->settings.extract, &analysis, &reading.error);
    reading.damaged = analysis.damaged;
    packet_put(output, &reading, sizeof reading);

    Retrieval retrieval = {0};
    GyreStatus status = reading.status == GYRE_OK ? retrieve(engine, sweep->catalog, &analysis,
                                                             *(const size_t *)common, &retrieval, error)
                                                  : GYRE_OK;
    for (const Retrieved *found = retrieval.items; found != NULL && found < retrieval.items + retrieval.count;
         found++) {
        packet_put(output, found, sizeof *found);
        packet_put(output, found->comparison.inliers,
                   found->comparison.inlier_count * sizeof(GyreCorrespondence));
    }
    retrieval_free(&retrieval);
    analysis_free(&analysis);
    return status;
}

typedef struct {
    Sweep sweep;
    const char *const *paths;
    size_t count, top;
    GyreHitCallback callback;
    void *user;
    size_t answered;
} Queries;

static Bytes query_path(void *context, size_t item) {
    const char *path = ((const Queries *)context)->paths[item];
    return (Bytes){path, strlen(path) + 1};
}

/* An image is a hit once for each file that holds it. */
static GyreStatus report_image(const Queries *queries, Bytes *output, size_t query, size_t *rank,
                               GyreError *error) {
    const Retrieved *found = bytes_take(output).start;
    const GyreCorrespondence *inliers = bytes_take(output).start;
    GyreMatch match = comparison_to_match(&found->comparison);
    match.inliers = match.verified ? inliers : NULL;
    FileList files = {0};
    GyreStatus status = catalog_files(queries->sweep.catalog, found->image, &files, error);
    for (size_t i = 0; status == GYRE_OK && i < files.count && *rank < queries->top; i++) {
        GyreHit hit = {query, ++*rank, files.items[i].path, found->score, found->hue_distance, &match};
        status = queries->callback(queries->user, &hit) ? GYRE_OK : FAIL_CANCELLED(error);
    }
    file_list_free(&files);
    return status;
}

static GyreStatus report(void *context, size_t item, Bytes output, GyreError *error) {
    Queries *queries = context;
    const GyreEngine *engine = queries->sweep.index->engine;
    const Reading *reading = bytes_take(&output).start;
    if (reading->status != GYRE_OK && item + 1 == queries->count && queries->answered == 0) {
        return FAIL(error, reading->status, "%s", reading->error.message);
    }
    if (reading->status != GYRE_OK) {
        observer_warn(&engine->observer, "%s", reading->error.message);
    }
    if (reading->damaged) {
        engine_warn_damaged(engine, queries->paths[item]);
    }
    queries->answered += reading->status == GYRE_OK;

    GyreStatus status = GYRE_OK;
    for (size_t rank = 0; status == GYRE_OK && output.size > 0;) {
        status = report_image(queries, &output, item, &rank, error);
    }
    return status == GYRE_OK
               ? observer_progress(&engine->observer, "searching", item + 1, queries->count, error)
               : status;
}

GyreStatus gyre_query(GyreIndex *index, const char *const *paths, size_t count, size_t top,
                      GyreHitCallback callback, void *user, GyreError *error) {
    Queries queries = {{index, NULL}, paths, count, top, callback, user, 0};
    GyreStatus status = index_begin_job(index, &queries.sweep.catalog, error);
    if (status == GYRE_OK) {
        status = errands_run(&queries.sweep,
                             &(Errands){task_query, {&top, sizeof top}, count, &queries, query_path, report},
                             error);
    }
    return index_end_job(index, status);
}
