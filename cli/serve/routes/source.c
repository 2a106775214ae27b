#include "cli/serve/routes/source.h"

#include "cli/serve/routes.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

/* As far as JSON's numbers are exact. */
static const size_t MOST_ID = (size_t)1 << 53;

typedef struct {
    uint64_t image;
    Source *source;
} Lookup;

static bool take_file(void *user, const GyreFile *file) {
    Source *source = user;
    struct stat facts;
    bool is_on_disk = stat(file->path, &facts) == 0 && (uint64_t)facts.st_size == file->bytes;
    if (source->path[0] == '\0' || (is_on_disk && !source->is_on_disk)) {
        snprintf(source->path, sizeof source->path, "%s", file->path);
        source->is_on_disk = is_on_disk;
    }
    return true;
}

static GyreStatus look_up(Worker *worker, void *context, GyreError *error) {
    const Lookup *lookup = context;
    GyreIndex *index;
    GyreStatus status = worker_index(worker, &index, error);
    return status == GYRE_OK ? gyre_index_list_image(index, lookup->image, take_file, lookup->source, error)
                             : status;
}

GyreStatus refuse_unknown_image(Request *request, uint64_t image, GyreError *error) {
    return REFUSE(request, MHD_HTTP_NOT_FOUND, error,
                  "the index has no image %" PRIu64 "; /api/images lists those it has", image);
}

GyreStatus source_by_id(Request *request, uint64_t image, Source *source, GyreError *error) {
    *source = (Source){0};
    GyreStatus status =
        worker_call(request->service->workers[WORKER_BROWSE], look_up, &(Lookup){image, source}, NULL, error);
    return status == GYRE_OK && source->path[0] == '\0' ? refuse_unknown_image(request, image, error)
                                                        : status;
}

GyreStatus source_find(Request *request, int place, const char *parameter, Source *source, GyreError *error) {
    const Upload *upload = &request->uploads[place];
    bool has_id = parameter != NULL && request_parameter(request, parameter).text != NULL;
    if (upload->size > 0 && has_id) {
        return FAIL(error, GYRE_ERROR_ARGUMENT,
                    "image %s is both uploaded and given by its id; send only one of them", parameter);
    }
    if (upload->size > 0) {
        *source = (Source){.name = request->route->uploads == 1 ? "the upload"
                                   : place == 0                 ? "upload a"
                                                                : "upload b",
                           .is_on_disk = true};
        memcpy(source->path, upload->path, sizeof upload->path);
        return GYRE_OK;
    }
    if (!has_id) {
        return parameter != NULL
                   ? FAIL(error, GYRE_ERROR_ARGUMENT,
                          "an image is missing; upload it with POST, or give its id as parameter %s",
                          parameter)
                   : FAIL(error, GYRE_ERROR_ARGUMENT, "the upload is empty; send an image as the body");
    }
    size_t image = 0;
    GyreStatus status = request_whole(request, parameter, 1, MOST_ID, &image, error);
    return status == GYRE_OK ? source_by_id(request, image, source, error) : status;
}

/* Rewrites a message that names an upload by its path. False if it is not about this image. */
static bool source_rename(const Source *source, GyreError *message) {
    char quoted[PATH_MAX + 2];
    snprintf(quoted, sizeof quoted, "'%s'", source->path);
    GyreError was = *message;
    const char *found = strstr(was.message, quoted);
    if (found != NULL && source->name != NULL) {
        error_write(message, "%.*s%s%s", (int)(found - was.message), was.message, source->name,
                    found + strlen(quoted));
    }
    return found != NULL;
}

GyreStatus source_blame(Request *request, const Source *source, GyreStatus status, GyreError *error) {
    if (status != GYRE_OK && source_rename(source, error) && status != GYRE_ERROR_MEMORY) {
        request->code = MHD_HTTP_UNPROCESSABLE_CONTENT;
    }
    return status;
}

void sources_write_warnings(Request *request, const Source *sources, size_t count) {
    record_open(&request->records, "warnings", '[');
    for (Bytes rest = packet_bytes(&request->warnings); rest.size > 0;) {
        GyreError warning;
        error_write(&warning, "%s", (const char *)bytes_take(&rest).start);
        for (size_t i = 0; i < count; i++) {
            source_rename(&sources[i], &warning);
        }
        record_text(&request->records, NULL, warning.message);
    }
    record_close(&request->records, ']');
}
