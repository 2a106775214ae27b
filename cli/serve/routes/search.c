/* Searches that wait together go to the engine as one batch, which keeps every thread busy. Each is answered
 * as soon as its own hits are in. */
#include "cli/output/fields.h"
#include "cli/serve/routes.h"
#include "cli/serve/routes/source.h"

#include <string.h>

enum { MOST_TOP = 1000 };

typedef struct {
    Request *request;
    Source source;
    GyreBox box;
    size_t top;
    bool only_verified, once_per_key;
    bool has_hits;
} Search;

typedef struct {
    Worker *worker;
    WorkItem *items[MOST_CONNECTIONS];
    size_t count, finished;
} Batch;

static bool take_hit(void *user, const GyreHit *hit) {
    Search *search = ((const Batch *)user)->items[hit->query]->context;
    Records *records = &search->request->records;
    search->has_hits = true;
    if (hit->match->verified || !search->only_verified) {
        record_open(records, NULL, '{');
        record_hit(records, search->source.name != NULL ? "upload" : search->source.path, hit);
        record_close(records, '}');
    }
    return true;
}

static void on_warning(void *user, const char *message) {
    const Batch *batch = user;
    packet_put_text(batch->items[batch->finished]->warnings, message);
}

/* In a batch, an image that cannot be read has only a warning to show for it. */
static bool on_progress(void *user, const char *stage, size_t done, size_t total) {
    (void)total;
    Batch *batch = user;
    if (strcmp(stage, "searching") != 0 || done != batch->finished + 1) {
        return !worker_is_interrupted(batch->worker);
    }
    WorkItem *item = batch->items[batch->finished++];
    Bytes warnings = packet_bytes(item->warnings);
    bool is_unreadable = !((const Search *)item->context)->has_hits && warnings.size > 0;
    worker_finish(batch->worker, item,
                  is_unreadable
                      ? FAIL(&item->error, GYRE_ERROR_FORMAT, "%s", (const char *)bytes_take(&warnings).start)
                      : GYRE_OK);
    return true;
}

static bool go_together(const WorkItem *first, const WorkItem *other) {
    const Search *a = first->context;
    const Search *b = other->context;
    return a->top == b->top && a->once_per_key == b->once_per_key;
}

static void search_batch(Worker *worker, WorkItem *first) {
    Batch batch = {.worker = worker};
    const char *paths[MOST_CONNECTIONS];
    GyreBox boxes[MOST_CONNECTIONS];
    GyreQueryOptions options = {.size = sizeof options,
                                .top = ((const Search *)first->context)->top,
                                .boxes = boxes,
                                .once_per_key = ((const Search *)first->context)->once_per_key};
    for (WorkItem *item = first; item != NULL;) {
        const Search *search = item->context;
        paths[batch.count] = search->source.path;
        boxes[batch.count] = search->box;
        batch.items[batch.count++] = item;
        item = batch.count < MOST_CONNECTIONS ? worker_take_if(worker, first, go_together) : NULL;
    }

    GyreIndex *index;
    GyreError error;
    gyre_engine_listen(worker_engine(worker), on_progress, on_warning, &batch);
    GyreStatus status = worker_index(worker, &index, &error);
    if (status == GYRE_OK) {
        status = gyre_query_with(index, paths, batch.count, &options, take_hit, &batch, &error);
    }
    for (size_t i = batch.finished; i < batch.count; i++) {
        batch.items[i]->error = error;
        worker_finish(worker, batch.items[i], status);
    }
}

static GyreStatus read_search(Request *request, Search *search, GyreError *error) {
    GyreStatus status = request_whole(request, "top", 1, MOST_TOP, &search->top, error);
    if (status == GYRE_OK) {
        status = request_truth(request, "verified", &search->only_verified, error);
    }
    if (status == GYRE_OK) {
        status = request_truth(request, "once_per_key", &search->once_per_key, error);
    }
    if (status == GYRE_OK) {
        status = value_box(request_parameter(request, "box"), &search->box, error);
    }
    return status == GYRE_OK
               ? source_find(request, 0, request->route->uploads > 0 ? NULL : "id", &search->source, error)
               : status;
}

GyreStatus answer_search(Request *request, GyreError *error) {
    Search search = {.request = request, .top = DEFAULT_TOP};
    GyreStatus status = read_search(request, &search, error);
    if (status != GYRE_OK) {
        return status;
    }
    Worker *worker = request->service->workers[WORKER_SEARCH];
    WorkItem item = {.work = search_batch, .context = &search, .warnings = &request->warnings};
    record_open(&request->records, "hits", '[');
    worker_post(worker, &item);
    status = worker_await(worker, &item, error);
    record_close(&request->records, ']');
    sources_write_warnings(request, &search.source, 1);
    return source_blame(request, &search.source, status, error);
}
