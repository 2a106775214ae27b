/* What the index holds. */
#include "base/path.h"
#include "cli/output/fields.h"
#include "cli/serve/routes.h"
#include "cli/serve/routes/path_filter.h"
#include "cli/serve/routes/source.h"

#include <stdlib.h>
#include <string.h>

GyreStatus answer_health(Request *request, GyreError *error) {
    (void)error;
    record_text(&request->records, "status", "ok");
    return GYRE_OK;
}

static GyreStatus write_info(Worker *worker, void *context, GyreError *error) {
    Request *request = context;
    GyreIndex *index;
    const GyreInfo *info;
    GyreStatus status = worker_index(worker, &index, error);
    if (status == GYRE_OK) {
        status = gyre_index_info(index, &info, error);
    }
    char *path = path_resolve(request->service->options.index);
    status = status == GYRE_OK && path == NULL ? FAIL_MEMORY(error) : status;
    if (status == GYRE_OK) {
        record_info(&request->records, info);
        record_text(&request->records, "version", gyre_version());
        record_boolean(&request->records, "writable", request->service->options.uploads != NULL);
        record_integer(&request->records, "upload_limit", MOST_UPLOAD_BYTES);
        record_boolean(&request->records, "reviewable", request->service->options.is_reviewed);
        record_path(&request->records, "index", path);
        GyreTexts keep = request->service->options.keep;
        record_open(&request->records, "keep", '[');
        for (size_t i = 0; i < keep.count; i++) {
            record_path(&request->records, NULL, keep.items[i]);
        }
        record_close(&request->records, ']');
    }
    free(path);
    return status;
}

GyreStatus answer_info(Request *request, GyreError *error) {
    return worker_call(request->service->workers[WORKER_BROWSE], write_info, request, NULL, error);
}

typedef struct {
    Request *request;
    bool is_one_image;
    const char *name; /* that paths must contain, or NULL */
    PathFilter words;
    Window window;
    size_t total;
} Selection;

static bool take_file(void *user, const GyreFile *file) {
    Selection *selection = user;
    Records *records = &selection->request->records;
    if ((selection->name != NULL && strcasestr(file->path, selection->name) == NULL) ||
        !path_filter_admits(&selection->words, file->path)) {
        return true;
    }
    size_t place = selection->total++;
    if (place >= selection->window.offset && place - selection->window.offset < selection->window.limit) {
        record_open(records, NULL, '{');
        record_file(records, file);
        record_close(records, '}');
    }
    return true;
}

static GyreStatus write_files(Worker *worker, void *context, GyreError *error) {
    Selection *selection = context;
    Records *records = &selection->request->records;
    GyreIndex *index;
    GyreStatus status = worker_index(worker, &index, error);
    record_open(records, "images", '[');
    if (status == GYRE_OK) {
        status = selection->is_one_image
                     ? gyre_index_list_image(index, selection->request->image, take_file, selection, error)
                     : gyre_index_list(index, take_file, selection, error);
    }
    record_close(records, ']');
    record_integer(records, "total", (int64_t)selection->total);
    return status;
}

GyreStatus answer_images(Request *request, GyreError *error) {
    Selection selection = {.request = request, .name = request_parameter(request, "name").text};
    GyreStatus status = request_window(request, &selection.window, error);
    if (status != GYRE_OK) {
        return status;
    }
    path_filter_init(&selection.words, request_parameter(request, "words").text);
    status = worker_call(request->service->workers[WORKER_BROWSE], write_files, &selection, NULL, error);
    path_filter_free(&selection.words);
    return status;
}

GyreStatus answer_image(Request *request, GyreError *error) {
    Selection selection = {.request = request, .is_one_image = true, .window.limit = SIZE_MAX};
    GyreStatus status =
        worker_call(request->service->workers[WORKER_BROWSE], write_files, &selection, NULL, error);
    return status == GYRE_OK && selection.total == 0 ? refuse_unknown_image(request, request->image, error)
                                                     : status;
}
