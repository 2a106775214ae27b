#include "cli/serve/uploads.h"

#include "base/memory.h"
#include "cli/serve/routes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { FORM_BUFFER_BYTES = 64 << 10 };

static const char FORM_TYPE[] = "multipart/form-data";

static const char *ending_for(const char *type) {
    static const char *const endings[][2] = {
        {"image/jpeg", ".jpg"}, {"image/png", ".png"},   {"image/webp", ".webp"}, {"image/gif", ".gif"},
        {"image/tiff", ".tif"}, {"image/heic", ".heic"}, {"image/heif", ".heif"}, {"image/avif", ".avif"},
        {"image/bmp", ".bmp"},  {"image/jxl", ".jxl"}};
    for (size_t i = 0; type != NULL && i < COUNT_OF(endings); i++) {
        if (strcasecmp(type, endings[i][0]) == 0) {
            return endings[i][1];
        }
    }
    return "";
}

static GyreStatus append(Upload *upload, const char *type, const char *bytes, size_t size, GyreError *error) {
    if (size > 0 && upload->path[0] == '\0') {
        int descriptor = memfd_create("upload", MFD_CLOEXEC);
        if (descriptor < 0) {
            return FAIL(error, GYRE_ERROR_BUSY, "cannot take the upload: %s; try again later",
                        strerror(errno));
        }
        *upload = (Upload){.descriptor = descriptor, .ending = ending_for(type)};
        snprintf(upload->path, sizeof upload->path, "/proc/self/fd/%d", descriptor);
    }
    upload->size += size;
    return size == 0 || write(upload->descriptor, bytes, size) == (ssize_t)size ? GYRE_OK
                                                                                : FAIL_MEMORY(error);
}

static enum MHD_Result take_part(void *context, enum MHD_ValueKind kind, const char *key,
                                 const char *file_name, const char *type, const char *encoding,
                                 const char *bytes, uint64_t offset, size_t size) {
    (void)kind, (void)file_name, (void)encoding;
    Request *request = context;
    bool takes_two = request->route->uploads == 2;
    key = key != NULL ? key : "";
    Upload *upload = strcmp(key, takes_two ? "a" : "image") == 0 ? &request->uploads[0]
                     : takes_two && strcmp(key, "b") == 0        ? &request->uploads[1]
                                                                 : NULL;
    if (upload == NULL || offset != upload->size) {
        request->status =
            FAIL(&request->error, GYRE_ERROR_ARGUMENT, "the form has a part '%.200s' too many; send only %s",
                 key, takes_two ? "'a' and 'b'" : "'image'");
    } else {
        request->status = append(upload, type, bytes, size, &request->error);
    }
    return request->status == GYRE_OK ? MHD_YES : MHD_NO;
}

static GyreStatus refuse_size(Request *request, GyreError *error) {
    return REFUSE(request, MHD_HTTP_CONTENT_TOO_LARGE, error,
                  "the upload is over the limit of %d MiB; send a smaller copy", MOST_UPLOAD_BYTES >> 20);
}

static GyreStatus refuse_form(const Request *request, GyreError *error) {
    return request->status != GYRE_OK ? request->status
                                      : FAIL(error, GYRE_ERROR_ARGUMENT,
                                             "the form is not well made; send the image as the whole body");
}

GyreStatus uploads_begin(Request *request, GyreError *error) {
    const char *length = request_header(request, "Content-Length");
    const char *type = request_header(request, "Content-Type");
    if (length != NULL && strtoull(length, NULL, 10) > MOST_UPLOAD_BYTES) {
        return refuse_size(request, error);
    }
    if (request->route->uploads > 0 && type != NULL && strncasecmp(type, FORM_TYPE, strlen(FORM_TYPE)) == 0) {
        request->form = MHD_create_post_processor(request->connection, FORM_BUFFER_BYTES, take_part, request);
        return request->form != NULL ? GYRE_OK : refuse_form(request, error);
    }
    return GYRE_OK;
}

GyreStatus uploads_take(Request *request, const char *bytes, size_t size, GyreError *error) {
    if (request->route->uploads == 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "this request takes no body; send an image with POST");
    }
    request->body_size += size;
    long long in_flight =
        atomic_fetch_add(&request->service->bytes_in_flight, (long long)size) + (long long)size;
    if (request->body_size > MOST_UPLOAD_BYTES) {
        return refuse_size(request, error);
    }
    if (in_flight > MOST_BYTES_IN_FLIGHT) {
        return FAIL(error, GYRE_ERROR_BUSY,
                    "the uploads under way come to over %d MiB; try again in a moment",
                    MOST_BYTES_IN_FLIGHT >> 20);
    }
    if (request->form == NULL) {
        return append(&request->uploads[0], request_header(request, "Content-Type"), bytes, size, error);
    }
    return MHD_post_process(request->form, bytes, size) == MHD_YES ? GYRE_OK : refuse_form(request, error);
}

GyreStatus uploads_end(Request *request, GyreError *error) {
    bool is_whole = request->form == NULL || MHD_destroy_post_processor(request->form) == MHD_YES;
    request->form = NULL;
    return is_whole ? GYRE_OK : refuse_form(request, error);
}

void uploads_free(Request *request) {
    uploads_end(request, NULL);
    for (Upload *upload = request->uploads; upload < request->uploads + COUNT_OF(request->uploads);
         upload++) {
        if (upload->path[0] != '\0') {
            close(upload->descriptor);
        }
        *upload = (Upload){0};
    }
    request->service->bytes_in_flight -= (long long)request->body_size;
    request->body_size = 0;
}
