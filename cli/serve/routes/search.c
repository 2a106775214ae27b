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
    Desk *desk;
    Chore *chores[MOST_CONNECTIONS];
    size_t count, finished;
} Batch;

static bool take_hit(void *user, const GyreHit *hit) {
    Search *search = ((const Batch *)user)->chores[hit->query]->context;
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
    packet_put_text(batch->chores[batch->finished]->warnings, message);
}

/* In a batch, an image that cannot be read has only a warning to show for it. */
static bool on_progress(void *user, const char *stage, size_t done, size_t total) {
    (void)total;
    Batch *batch = user;
    if (strcmp(stage, "searching") != 0 || done != batch->finished + 1) {
        return !desk_is_interrupted(batch->desk);
    }
    Chore *chore = batch->chores[batch->finished++];
    Bytes warnings = packet_bytes(chore->warnings);
    bool is_unreadable = !((const Search *)chore->context)->has_hits && warnings.size > 0;
    desk_finish(batch->desk, chore,
                is_unreadable
                    ? FAIL(&chore->error, GYRE_ERROR_FORMAT, "%s", (const char *)bytes_take(&warnings).start)
                    : GYRE_OK);
    return true;
}

static bool go_together(const Chore *first, const Chore *other) {
    const Search *a = first->context;
    const Search *b = other->context;
    return a->top == b->top && a->once_per_key == b->once_per_key;
}

static void search_batch(Desk *desk, Chore *first) {
    Batch batch = {.desk = desk};
    const char *paths[MOST_CONNECTIONS];
    GyreBox boxes[MOST_CONNECTIONS];
    GyreQueryOptions options = {.size = sizeof options,
                                .top = ((const Search *)first->context)->top,
                                .boxes = boxes,
                                .once_per_key = ((const Search *)first->context)->once_per_key};
    for (Chore *chore = first; chore != NULL;) {
        const Search *search = chore->context;
        paths[batch.count] = search->source.path;
        boxes[batch.count] = search->box;
        batch.chores[batch.count++] = chore;
        chore = batch.count < MOST_CONNECTIONS ? desk_take_if(desk, first, go_together) : NULL;
    }

    GyreIndex *index;
    GyreError error;
    gyre_engine_listen(desk_engine(desk), on_progress, on_warning, &batch);
    GyreStatus status = desk_index(desk, &index, &error);
    if (status == GYRE_OK) {
        status = gyre_query_with(index, paths, batch.count, &options, take_hit, &batch, &error);
    }
    for (size_t i = batch.finished; i < batch.count; i++) {
        batch.chores[i]->error = error;
        desk_finish(desk, batch.chores[i], status);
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
    Desk *desk = request->service->desks[DESK_SEARCH];
    Chore chore = {.work = search_batch, .context = &search, .warnings = &request->warnings};
    record_open(&request->records, "hits", '[');
    desk_post(desk, &chore);
    status = desk_await(desk, &chore, error);
    record_close(&request->records, ']');
    sources_write_warnings(request, &search.source, 1);
    return source_blame(request, &search.source, status, error);
}
