/* Adding and removing images, under --uploads. */
#include "base/memory.h"
#include "cli/output/fields.h"
#include "cli/serve/routes.h"
#include "cli/serve/routes/change.h"
#include "cli/serve/routes/source.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    Change change;
    Source source;
    char saved[PATH_MAX];
} Addition;

/* The name is the server's own: nothing of a request gets into a path. */
static int create_file(Addition *addition) {
    char day[32];
    struct tm now;
    strftime(day, sizeof day, "%Y%m%d-%H%M%S", gmtime_r(&(time_t){time(NULL)}, &now));
    for (int number = 1;; number++) {
        snprintf(addition->saved, sizeof addition->saved, "%s/upload-%s-%d%s",
                 addition->change.request->service->options.uploads, day, number,
                 addition->change.request->uploads[0].ending);
        int descriptor = open(addition->saved, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST) {
            return descriptor;
        }
    }
}

static GyreStatus save_upload(Addition *addition, GyreError *error) {
    const Upload *upload = &addition->change.request->uploads[0];
    int descriptor = create_file(addition);
    off_t copied = 0;
    bool is_saved = descriptor >= 0;
    while (is_saved && (size_t)copied < upload->size) {
        is_saved = sendfile(descriptor, upload->descriptor, &copied, upload->size) > 0;
    }
    GyreStatus status =
        is_saved && fsync(descriptor) == 0
            ? GYRE_OK
            : FAIL(error, GYRE_ERROR_IO, "cannot write '%s': %s; give the server a folder that has room",
                   addition->saved, strerror(errno));
    if (descriptor >= 0) {
        close(descriptor);
        if (status != GYRE_OK) {
            unlink(addition->saved);
        }
    }
    return status;
}

static bool write_if_saved(void *user, const GyreFile *file) {
    const Addition *addition = user;
    if (strcmp(file->path, addition->saved) == 0) {
        record_file(&addition->change.request->records, file);
    }
    return true;
}

static GyreStatus add_upload(Worker *worker, void *context, GyreError *error) {
    Addition *addition = context;
    GyreIndex *index;
    GyreFeatures *features = NULL;
    /* What is no image is never saved. */
    GyreStatus status = gyre_extract(worker_engine(worker), addition->source.path, 0, &features, error);
    gyre_features_delete(features);
    if (status == GYRE_OK) {
        status = change_begin(worker, &addition->change, &index, error);
    }
    if (status == GYRE_OK) {
        status = save_upload(addition, error);
    }
    if (status != GYRE_OK) {
        return status;
    }
    status = gyre_index_add(index, &(const char *){addition->saved}, 1, error);
    if (status != GYRE_OK && !addition->change.has_begun) {
        unlink(addition->saved);
    }
    return status == GYRE_OK ? gyre_index_list(index, write_if_saved, addition, error) : status;
}

typedef struct {
    const char *only; /* the one path that is wanted, or NULL */
    Packet texts;
} Paths;

static bool take_path(void *user, const GyreFile *file) {
    Paths *paths = user;
    if (paths->only == NULL || strcmp(paths->only, file->path) == 0) {
        packet_put_text(&paths->texts, file->path);
    }
    return true;
}

static GyreStatus remove_paths(GyreIndex *index, const Packet *texts, GyreError *error) {
    const char **paths = array_new(texts->size, sizeof *paths);
    size_t count = 0;
    for (Bytes rest = packet_bytes(texts); paths != NULL && rest.size > 0;) {
        paths[count++] = bytes_take(&rest).start;
    }
    GyreStatus status = paths != NULL && !texts->is_short ? gyre_index_remove(index, paths, count, error)
                                                          : FAIL_MEMORY(error);
    free((void *)paths);
    return status;
}

static GyreStatus remove_image(Worker *worker, void *context, GyreError *error) {
    Change *change = context;
    Request *request = change->request;
    GyreIndex *index;
    Paths paths = {.only = request_parameter(request, "path").text};
    GyreStatus status = change_begin(worker, change, &index, error);
    if (status == GYRE_OK) {
        status = gyre_index_list_image(index, request->image, take_path, &paths, error);
    }
    if (status == GYRE_OK && paths.only != NULL && paths.texts.size == 0) {
        status = REFUSE(request, MHD_HTTP_NOT_FOUND, error,
                        "image %" PRIu64 " has no file '%.200s'; GET this route for those that it has",
                        request->image, paths.only);
    }
    if (status == GYRE_OK) {
        status = paths.texts.size > 0 ? remove_paths(index, &paths.texts, error)
                                      : refuse_unknown_image(request, request->image, error);
    }
    if (status == GYRE_OK) {
        record_integer(&request->records, "removed", (int64_t)gyre_index_changes(index)->removed);
    }
    free(paths.texts.bytes);
    return status;
}

GyreStatus answer_addition(Request *request, GyreError *error) {
    Addition addition = {0};
    GyreStatus status = change_check_uploads(request, error);
    if (status == GYRE_OK) {
        status = source_find(request, 0, NULL, &addition.source, error);
    }
    if (status != GYRE_OK) {
        return status;
    }
    status = change_make(request, &addition.change, add_upload, &addition, error);
    sources_write_warnings(request, &addition.source, 1);
    request->code = status == GYRE_OK ? MHD_HTTP_CREATED : 0;
    return source_blame(request, &addition.source, status, error);
}

GyreStatus answer_removal(Request *request, GyreError *error) {
    GyreStatus status = change_check_uploads(request, error);
    Change change = {0};
    return status == GYRE_OK ? change_make(request, &change, remove_image, &change, error) : status;
}
