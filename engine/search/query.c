/* gyre_query: many image files, searched for in parallel and answered in order. */
#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "engine/folders.h"
#include "engine/options.h"
#include "engine/search/query_task.h"
#include "engine/task_table.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_TOP = 10 };

/* With one hit for each key, this many images are ranked for each hit. */
enum { VIEWS_A_KEY = 8 };

typedef struct {
    Collection collection;
    QueryRequests requests;
    size_t top;
    FileList under;
    GyreHitCallback callback;
    void *user;
    size_t answered;
    bool once_per_key;
    FileList given; /* paths and keys, for the current request */
} Queries;

static Bytes request_bytes(void *context, size_t item) {
    const QueryRequest *request = ((const Queries *)context)->requests.items[item];
    return (Bytes){request, sizeof *request + strlen(request->path) + 1};
}

/* Several indexes may have one file, and a key may have several views. */
static GyreStatus note_given(Queries *queries, const char *path, bool *is_repeat, GyreError *error) {
    bool is_keyed = is_key_label(path);
    if (is_keyed ? !queries->once_per_key : catalog_index_count(queries->collection.catalog) == 1) {
        return GYRE_OK;
    }
    FileList *given = &queries->given;
    size_t length = is_keyed ? key_label_length(path) : strlen(path);
    for (size_t i = 0; !*is_repeat && i < given->count; i++) {
        *is_repeat = strncmp(given->items[i].path, path, length) == 0 && given->items[i].path[length] == '\0';
    }
    return *is_repeat ? GYRE_OK : file_list_append(given, (FileRecord){.path = strndup(path, length)}, error);
}

/* An image is a hit once for each file that holds it. */
static GyreStatus report_image(Queries *queries, const Retrieved *found, const QueryRequest *request,
                               size_t *rank, GyreError *error) {
    GyreMatch match = comparison_to_match(&found->comparison);
    FileList files = {0};
    GyreStatus status = catalog_files(queries->collection.catalog, found->image, &files, error);
    for (size_t i = 0; status == GYRE_OK && i < files.count && *rank < queries->top; i++) {
        bool is_passed_over = !folders_admit(&queries->under, files.items[i].path);
        status = note_given(queries, files.items[i].path, &is_passed_over, error);
        if (status != GYRE_OK || is_passed_over) {
            continue;
        }
        GyreFile file;
        GyreHit hit = {request->place,
                       ++*rank,
                       &file,
                       found->score,
                       found->hue_distance,
                       &match,
                       found->outlines.count,
                       found->outlines.items,
                       found->outlines.are_in_a,
                       request->path};
        status = index_describe_file(queries->collection.catalog, &files.items[i], &file, error);
        if (status == GYRE_OK && !queries->callback(queries->user, &hit)) {
            status = FAIL_CANCELLED(error);
        }
    }
    file_list_free(&files);
    return status;
}

static GyreStatus report(void *context, size_t item, void *result, GyreError *error) {
    Queries *queries = context;
    const GyreEngine *engine = queries->collection.index->engine;
    const QueryResult *outcome = result;
    const QueryRequest *request = queries->requests.items[item];
    size_t count = queries->requests.count;
    bool is_fault =
        outcome->status != GYRE_OK && !(request->is_optional && outcome->status == GYRE_ERROR_FORMAT);
    if (is_fault && item + 1 == count && queries->answered == 0) {
        return FAIL(error, outcome->status, "%s", outcome->error.message);
    }
    if (is_fault) {
        observer_warn(&engine->observer, "%s", outcome->error.message);
    }
    if (outcome->damaged) {
        engine_warn_damaged(engine, request->path);
    }
    queries->answered += outcome->status == GYRE_OK;

    GyreStatus status = GYRE_OK;
    for (size_t i = 0, rank = 0; status == GYRE_OK && i < outcome->retrieval.count; i++) {
        status = report_image(queries, &outcome->retrieval.items[i], request, &rank, error);
    }
    file_list_free(&queries->given);
    return status == GYRE_OK ? observer_progress(&engine->observer, "searching", item + 1, count, error)
                             : status;
}

static GyreStatus admit_images(const Queries *queries, bool *admitted, GyreError *error) {
    FileList files = {0};
    GyreStatus status = catalog_all_files(queries->collection.catalog, &files, error);
    for (size_t i = 0; status == GYRE_OK && i < files.count; i++) {
        admitted[files.items[i].image] |= file_list_covers(&queries->under, files.items[i].path);
    }
    file_list_free(&files);
    return status;
}

static GyreStatus run_requests(Queries *queries, GyreError *error) {
    const Catalog *catalog = queries->collection.catalog;
    size_t repeats = (queries->once_per_key ? VIEWS_A_KEY : 1) * catalog_index_count(catalog);
    QueryLimits limits = {.top = repeats * min_size(queries->top, MAX_IMAGE_ID)};
    bool *admitted = NULL;
    GyreStatus status = GYRE_OK;
    if (queries->under.count > 0) {
        limits.admitted_count = catalog_limit(catalog);
        limits.admitted = admitted = array_new_zeroed(limits.admitted_count, sizeof *admitted);
        status = admitted != NULL ? admit_images(queries, admitted, error) : FAIL_MEMORY(error);
    }
    /* Where each rank has only its own shards, a search runs here and asks them all. */
    bool is_dealt_out = !catalog_is_spread(catalog) && queries->requests.count > 1;
    Batch batch = {&TASK_QUERY, &limits,       queries->requests.count,
                   queries,     request_bytes, is_dealt_out ? deal_in_turn : NULL,
                   report};
    status = status == GYRE_OK ? batch_run(&queries->collection, &batch, error) : status;
    free(admitted);
    return status;
}

static GyreStatus run_queries(Queries *queries, const GyreSource *sources, size_t count,
                              const GyreQueryOptions *options, bool walks_folders, GyreError *error) {
    GyreIndex *index = queries->collection.index;
    GyreStatus status =
        requests_list(index->store, sources, count, options->boxes, walks_folders, &queries->requests, error);
    status = status == GYRE_OK ? index_begin_search(index, &queries->collection.catalog, error) : status;
    status = status == GYRE_OK
                 ? folders_resolve(queries->collection.catalog, options->under, &queries->under, error)
                 : status;
    status = status == GYRE_OK ? run_requests(queries, error) : status;
    if (status == GYRE_OK && count > 0 && queries->answered == 0) {
        status = FAIL(error, GYRE_ERROR_IO,
                      "'%s' has no image that can be read; name an image, or a folder with some",
                      source_name(&sources[count - 1]));
    }
    requests_free(&queries->requests);
    file_list_free(&queries->under);
    return index_end_job(index, status);
}

GyreStatus gyre_query_from(GyreIndex *index, const GyreSource *sources, size_t count,
                           const GyreQueryOptions *options, GyreHitCallback callback, void *user,
                           GyreError *error) {
    GyreQueryOptions own;
    GyreStatus status = options_read(options, &own, sizeof own, error);
    Queries queries = {.collection.index = index,
                       .top = own.top > 0 ? own.top : DEFAULT_TOP,
                       .callback = callback,
                       .user = user,
                       .once_per_key = own.once_per_key};
    return status == GYRE_OK ? run_queries(&queries, sources, count, &own, true, error) : status;
}

/* NULL when out of memory. */
static GyreSource *sources_at(const char *const *paths, size_t count) {
    GyreSource *sources = array_new_zeroed(count, sizeof *sources);
    for (size_t i = 0; sources != NULL && i < count; i++) {
        sources[i].path = paths[i];
    }
    return sources;
}

GyreStatus gyre_query_with(GyreIndex *index, const char *const *paths, size_t count,
                           const GyreQueryOptions *options, GyreHitCallback callback, void *user,
                           GyreError *error) {
    GyreSource *sources = sources_at(paths, count);
    GyreStatus status = sources != NULL
                            ? gyre_query_from(index, sources, count, options, callback, user, error)
                            : FAIL_MEMORY(error);
    free(sources);
    return status;
}

GyreStatus gyre_query(GyreIndex *index, const char *const *paths, const GyreBox *boxes, size_t count,
                      size_t top, GyreHitCallback callback, void *user, GyreError *error) {
    Queries queries = {.collection.index = index, .top = top, .callback = callback, .user = user};
    GyreSource *sources = sources_at(paths, count);
    GyreStatus status = sources != NULL ? run_queries(&queries, sources, count,
                                                      &(GyreQueryOptions){.boxes = boxes}, false, error)
                                        : FAIL_MEMORY(error);
    free(sources);
    return status;
}
