#include "engine/parallel/worker.h"

#include "base/error.h"

#include <stdlib.h>

static void keep_warning(void *user, const char *message) {
    packet_put_text(&((Worker *)user)->warnings, message);
}

static GyreStatus start_engine(Worker *worker, const RequestHead *head, GyreError *error) {
    GyreStatus status = gyre_engine_new(NULL, head->threads_asked, &worker->engine, error);
    if (status == GYRE_OK) {
        worker->engine->settings = head->settings;
        gyre_engine_listen(worker->engine, NULL, keep_warning, worker);
    }
    return status;
}

/* A worker reads an index with no locks and no log, which a network file system could not share. That is safe
 * because the leader's view keeps the file as it is: writers meanwhile only add to the log. */
static GyreStatus open_indexes(Worker *worker, const RequestHead *head, Bytes paths, GyreError *error) {
    const char *path = bytes_take(&paths).start;
    GyreStatus status = index_open(worker->engine, path, DATABASE_FROZEN, &worker->index, error);
    for (size_t i = 1; status == GYRE_OK && i < head->index_count; i++) {
        status = index_attach(worker->index, bytes_take(&paths).start, DATABASE_FROZEN, error);
    }
    if (status == GYRE_OK) {
        GyreIndex *index = worker->index;
        CatalogScope scope = {index->stores, head->index_count, CATALOG_WORDS, worker->rank,
                              worker->rank_count};
        status = index_open_catalog(index, &scope, error);
    }
    if (status == GYRE_OK && catalog_totals(worker->index->catalog)->revision != head->revision) {
        return FAIL(error, GYRE_ERROR_BUSY,
                    "index '%s' is not as the first rank sees it; wait until nothing else uses it, and "
                    "keep it where all ranks can read it",
                    path);
    }
    return status;
}

static GyreStatus prepare(Worker *worker, const RequestHead *head, Bytes *request, GyreError *error) {
    GyreStatus status = worker->engine == NULL ? start_engine(worker, head, error) : GYRE_OK;
    Bytes paths = *request;
    for (size_t i = 0; i < head->index_count; i++) {
        bytes_take(request);
    }
    const Catalog *catalog = worker->index != NULL ? worker->index->catalog : NULL;
    if (status != GYRE_OK || (catalog != NULL && catalog_index_count(catalog) == head->index_count &&
                              catalog_totals(catalog)->revision == head->revision)) {
        return status;
    }
    gyre_index_close(worker->index);
    worker->index = NULL;
    return head->index_count > 0 ? open_indexes(worker, head, paths, error) : GYRE_OK;
}

static GyreStatus do_share(Worker *worker, Bytes request, Packet *results, GyreError *error) {
    const RequestHead *head = bytes_take(&request).start;
    const Task *task = worker->tasks[head->task];
    GyreStatus status = prepare(worker, head, &request, error);
    if (status != GYRE_OK) {
        return status;
    }
    GyreIndex *index = worker->index != NULL ? worker->index : &(GyreIndex){.engine = worker->engine};
    void *common = codec_unpack(&task->common, worker->engine, &request);
    status = common != NULL ? share_run(&(Collection){index, index->catalog}, task, common, request,
                                        worker->rank, results, error)
                            : FAIL_MEMORY(error);
    codec_delete(&task->common, common);
    return status;
}

void worker_serve(Worker *worker, Bytes request, Packet *reply) {
    Packet results = {0};
    ReplyHead head = {0};
    worker->warnings.size = 0;
    head.status = do_share(worker, request, &results, &head.error);
    packet_put(reply, &head, head.status == GYRE_OK ? sizeof head.status : sizeof head);
    packet_put(reply, worker->warnings.bytes, worker->warnings.size);
    packet_put(reply, results.bytes, results.size);
    reply->size = reply->is_short ? 0 : reply->size;
    free(results.bytes);
}

void worker_free(Worker *worker) {
    gyre_index_close(worker->index);
    gyre_engine_delete(worker->engine);
    free(worker->warnings.bytes);
}
