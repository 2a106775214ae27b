/* Adding and removing images, under --uploads. */
#include "base/clock.h"
#include "base/memory.h"
#include "cli/output/fields.h"
#include "cli/serve/routes.h"
#include "cli/serve/routes/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <unistd.h>

typedef struct {
    Request *request;
    Desk *desk;
    Source source;
    double deadline; /* for another writer to leave */
    bool has_given_up, has_begun;
    char saved[PATH_MAX];
} Change;

static bool on_progress(void *user, const char *stage, size_t done, size_t total) {
    (void)done, (void)total;
    Change *change = user;
    bool is_waiting = strcmp(stage, "waiting") == 0;
    change->has_begun |= !is_waiting;
    change->has_given_up = is_waiting && clock_seconds() > change->deadline;
    return !change->has_given_up && !desk_is_interrupted(change->desk);
}

static GyreStatus begin_change(Desk *desk, Change *change, GyreIndex **index, GyreError *error) {
    change->desk = desk;
    gyre_engine_listen(desk_engine(desk), on_progress, NULL, change);
    return desk_index(desk, index, error);
}

/* The name is the server's own: nothing of a request gets into a path. */
static int create_file(Change *change) {
    char day[32];
    struct tm now;
    strftime(day, sizeof day, "%Y%m%d-%H%M%S", gmtime_r(&(time_t){time(NULL)}, &now));
    for (int number = 1;; number++) {
        snprintf(change->saved, sizeof change->saved, "%s/upload-%s-%d%s",
                 change->request->service->options.uploads, day, number, change->request->uploads[0].ending);
        int descriptor = open(change->saved, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST) {
            return descriptor;
        }
    }
}

static GyreStatus save_upload(Change *change, GyreError *error) {
    const Upload *upload = &change->request->uploads[0];
    int descriptor = create_file(change);
    off_t copied = 0;
    bool is_saved = descriptor >= 0;
    while (is_saved && (size_t)copied < upload->size) {
        is_saved = sendfile(descriptor, upload->descriptor, &copied, upload->size) > 0;
    }
    GyreStatus status =
        is_saved && fsync(descriptor) == 0
            ? GYRE_OK
            : FAIL(error, GYRE_ERROR_IO, "cannot write '%s': %s; give the server a folder that has room",
                   change->saved, strerror(errno));
    if (descriptor >= 0) {
        close(descriptor);
        if (status != GYRE_OK) {
            unlink(change->saved);
        }
    }
    return status;
}

static bool write_if_saved(void *user, const GyreFile *file) {
    const Change *change = user;
    if (strcmp(file->path, change->saved) == 0) {
        record_file(&change->request->records, file);
    }
    return true;
}

static GyreStatus add_upload(Desk *desk, void *context, GyreError *error) {
    Change *change = context;
    GyreIndex *index;
    GyreFeatures *features = NULL;
    /* What is no image is never saved. */
    GyreStatus status = gyre_extract(desk_engine(desk), change->source.path, 0, &features, error);
    gyre_features_delete(features);
    if (status == GYRE_OK) {
        status = begin_change(desk, change, &index, error);
    }
    if (status == GYRE_OK) {
        status = save_upload(change, error);
    }
    if (status != GYRE_OK) {
        return status;
    }
    status = gyre_index_add(index, &(const char *){change->saved}, 1, error);
    if (status != GYRE_OK && !change->has_begun) {
        unlink(change->saved);
    }
    return status == GYRE_OK ? gyre_index_list(index, write_if_saved, change, error) : status;
}

static bool take_path(void *user, const GyreFile *file) {
    packet_put_text(user, file->path);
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

static GyreStatus remove_image(Desk *desk, void *context, GyreError *error) {
    Change *change = context;
    Request *request = change->request;
    GyreIndex *index;
    Packet paths = {0};
    GyreStatus status = begin_change(desk, change, &index, error);
    if (status == GYRE_OK) {
        status = gyre_index_list_image(index, request->image, take_path, &paths, error);
    }
    if (status == GYRE_OK) {
        status = paths.size > 0 ? remove_paths(index, &paths, error)
                                : refuse_unknown_image(request, request->image, error);
    }
    if (status == GYRE_OK) {
        record_integer(&request->records, "removed", (int64_t)gyre_index_changes(index)->removed);
    }
    free(paths.bytes);
    return status;
}

static GyreStatus make_change(Request *request, DeskCall *call, Change *change, GyreError *error) {
    change->request = request;
    change->deadline = clock_seconds() + request->service->options.timeout;
    GyreStatus status =
        desk_call(request->service->desks[DESK_CHANGE], call, change, &request->warnings, error);
    return change->has_given_up ? FAIL(error, GYRE_ERROR_BUSY,
                                       "another process is writing to the index; try again when it is done")
                                : status;
}

static GyreStatus check_writable(Request *request, GyreError *error) {
    return request->service->options.uploads != NULL
               ? GYRE_OK
               : REFUSE(request, MHD_HTTP_FORBIDDEN, error,
                        "this server does not change its index; start it with --uploads FOLDER");
}

GyreStatus answer_addition(Request *request, GyreError *error) {
    Change change = {0};
    GyreStatus status = check_writable(request, error);
    if (status == GYRE_OK) {
        status = source_find(request, 0, NULL, &change.source, error);
    }
    if (status != GYRE_OK) {
        return status;
    }
    status = make_change(request, add_upload, &change, error);
    sources_write_warnings(request, &change.source, 1);
    request->code = status == GYRE_OK ? MHD_HTTP_CREATED : 0;
    return source_blame(request, &change.source, status, error);
}

GyreStatus answer_removal(Request *request, GyreError *error) {
    GyreStatus status = check_writable(request, error);
    return status == GYRE_OK ? make_change(request, remove_image, &(Change){0}, error) : status;
}
