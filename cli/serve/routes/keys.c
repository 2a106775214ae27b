/* Images under the client's own keys. They are changed only under --uploads, but no file is saved. */
#include "cli/output/fields.h"
#include "cli/serve/routes.h"
#include "cli/serve/routes/change.h"

#include <sys/mman.h>

typedef struct {
    Records *records;
    size_t count;
} Views;

static bool write_view(void *user, const GyreFile *file) {
    Views *views = user;
    if (views->count++ == 0) {
        record_text(views->records, "key", file->key);
        record_optional_json(views->records, "data", file->data);
        record_open(views->records, "views", '[');
    }
    record_open(views->records, NULL, '{');
    record_file(views->records, file);
    record_close(views->records, '}');
    return true;
}

static GyreStatus refuse_unknown_key(Request *request, GyreError *error) {
    return REFUSE(request, MHD_HTTP_NOT_FOUND, error,
                  "the index has nothing under key '%.200s'; PUT an image there", request->key);
}

static GyreStatus write_key(Worker *worker, void *context, GyreError *error) {
    Request *request = context;
    Views views = {&request->records, 0};
    GyreIndex *index;
    GyreStatus status = worker_index(worker, &index, error);
    status = status == GYRE_OK ? gyre_index_get(index, request->key, write_view, &views, error) : status;
    record_close(&request->records, ']');
    return status == GYRE_OK && views.count == 0 ? refuse_unknown_key(request, error) : status;
}

GyreStatus answer_key(Request *request, GyreError *error) {
    return worker_call(request->service->workers[WORKER_BROWSE], write_key, request, NULL, error);
}

typedef struct {
    Change change;
    GyreEntry entry;
} Order;

static GyreStatus put_entry(Worker *worker, void *context, GyreError *error) {
    Order *order = context;
    Request *request = order->change.request;
    GyreIndex *index;
    GyreStatus status = change_begin(worker, &order->change, &index, error);
    if (status != GYRE_OK) {
        return status;
    }
    status = gyre_index_put(index, &order->entry, 1, error);
    const GyreChanges *changes = gyre_index_changes(index);
    request->code = changes->skipped > 0 && status != GYRE_ERROR_MEMORY ? MHD_HTTP_UNPROCESSABLE_CONTENT
                    : status == GYRE_OK && changes->added > 0           ? MHD_HTTP_CREATED
                                                                        : 0;
    return status == GYRE_OK ? write_key(worker, request, error) : status;
}

GyreStatus answer_key_put(Request *request, GyreError *error) {
    const Upload *upload = &request->uploads[0];
    Order order = {.entry = {request->key,
                             request_parameter(request, "view").text,
                             request_parameter(request, "data").text,
                             {0}}};
    GyreStatus status = change_check_uploads(request, error);
    if (status == GYRE_OK && upload->size == 0 && order.entry.data == NULL) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "there is nothing to put; send an image as the body, or the parameter data");
    }
    void *bytes = status == GYRE_OK && upload->size > 0
                      ? mmap(NULL, upload->size, PROT_READ, MAP_SHARED, upload->descriptor, 0)
                      : NULL;
    if (status != GYRE_OK || bytes == MAP_FAILED) {
        return status != GYRE_OK ? status : FAIL_MEMORY(error);
    }
    order.entry.source = (GyreSource){.bytes = bytes, .size = upload->size};
    status = change_make(request, &order.change, put_entry, &order, error);
    record_warnings(&request->records, &request->warnings);
    if (bytes != NULL) {
        munmap(bytes, upload->size);
    }
    return status;
}

static GyreStatus remove_entry(Worker *worker, void *context, GyreError *error) {
    Order *order = context;
    Request *request = order->change.request;
    GyreIndex *index;
    GyreStatus status = change_begin(worker, &order->change, &index, error);
    status = status == GYRE_OK ? gyre_index_delete(index, request->key, order->entry.view, error) : status;
    if (status != GYRE_OK) {
        return status;
    }
    record_integer(&request->records, "removed", (int64_t)gyre_index_changes(index)->removed);
    return gyre_index_changes(index)->removed > 0 ? GYRE_OK : refuse_unknown_key(request, error);
}

GyreStatus answer_key_removal(Request *request, GyreError *error) {
    Order order = {.entry.view = request_parameter(request, "view").text};
    GyreStatus status = change_check_uploads(request, error);
    return status == GYRE_OK ? change_make(request, &order.change, remove_entry, &order, error) : status;
}
