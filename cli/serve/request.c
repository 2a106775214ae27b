#include "cli/serve/request.h"

#include "base/memory.h"
#include "cli/serve/routes/failure_page.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_LIMIT = 100, MOST_LIMIT = 10000, MOST_OFFSET = 2000000000 };

/* The page may load nothing from elsewhere, and no other site may load or frame anything from here. An
 * image's id can pass to another image, so nothing is cached. */
static const char *const HEADERS[][2] = {
    {"Content-Security-Policy",
     "default-src 'self'; img-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cache-Control", "no-store"}};

Request *request_new(Service *service, struct MHD_Connection *connection, const char *url) {
    Request *request = malloc(sizeof *request);
    if (request == NULL) {
        return NULL;
    }
    *request = (Request){.service = service, .connection = connection, .url = url};
    request->records = records_for_api(packet_stream(&request->answer));
    if (request->records.out == NULL) {
        free(request);
        return NULL;
    }
    record_begin(&request->records);
    return request;
}

void request_delete(Request *request) {
    fclose(request->records.out);
    free(request->answer.bytes);
    free(request->warnings.bytes);
    free(request);
}

const char *request_header(const Request *request, const char *name) {
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

Setting request_parameter(const Request *request, const char *name) {
    const char *text = NULL;
    bool is_given = MHD_lookup_connection_value_n(request->connection, MHD_GET_ARGUMENT_KIND, name,
                                                  strlen(name), &text, NULL) == MHD_YES;
    return (Setting){"parameter ", name, is_given && text == NULL ? "" : text};
}

GyreStatus request_whole(const Request *request, const char *name, size_t least, size_t most, size_t *number,
                         GyreError *error) {
    return value_whole(request_parameter(request, name), least, most, number, error);
}

GyreStatus request_truth(const Request *request, const char *name, bool *truth, GyreError *error) {
    const char *text = request_parameter(request, name).text;
    if (text != NULL && strcmp(text, "true") != 0 && strcmp(text, "false") != 0) {
        return FAIL(error, GYRE_ERROR_ARGUMENT, "parameter %s cannot be '%.200s'; give true or false", name,
                    text);
    }
    *truth = text != NULL ? *text == 't' : *truth;
    return GYRE_OK;
}

GyreStatus request_window(const Request *request, Window *window, GyreError *error) {
    window->offset = 0;
    window->limit = DEFAULT_LIMIT;
    GyreStatus status = request_whole(request, "offset", 0, MOST_OFFSET, &window->offset, error);
    return status == GYRE_OK ? request_whole(request, "limit", 1, MOST_LIMIT, &window->limit, error) : status;
}

void request_add_header(Request *request, const char *name, const char *format, ...) {
    char(*header)[64] = request->headers[request->headers[0][0][0] != '\0'];
    snprintf(header[0], sizeof header[0], "%s", name);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(header[1], sizeof header[1], format, arguments);
    va_end(arguments);
}

static void restart_answer(Request *request) {
    fflush(request->records.out);
    request->answer.size = 0;
}

void request_answer_with(Request *request, const char *type, const void *bytes, size_t size) {
    restart_answer(request);
    fwrite(bytes, 1, size, request->records.out);
    request->type = type;
}

static unsigned code_of(GyreStatus status) {
    switch (status) {
    case GYRE_OK:
        return MHD_HTTP_OK;
    case GYRE_ERROR_ARGUMENT:
        return MHD_HTTP_BAD_REQUEST;
    case GYRE_ERROR_MEMORY:
    case GYRE_ERROR_BUSY:
    case GYRE_ERROR_CANCELLED:
        return MHD_HTTP_SERVICE_UNAVAILABLE;
    default:
        return MHD_HTTP_INTERNAL_SERVER_ERROR;
    }
}

static void write_failure(Request *request) {
    const char *message = request->status == GYRE_ERROR_CANCELLED
                              ? "the server is stopping; ask again once it is back"
                              : request->error.message;
    restart_answer(request);
    if (failure_page_is_wanted(request->url, request_header(request, "Accept"))) {
        request->type = "text/html; charset=utf-8";
        failure_page_write(request->records.out, request->code, message);
    } else {
        request->type = NULL;
        record_begin(&request->records);
        record_text(&request->records, "error", message);
    }
}

static bool end_answer(Request *request) {
    if (request->status != GYRE_OK) {
        write_failure(request);
    }
    if (request->type == NULL) {
        record_end(&request->records);
    }
    return fflush(request->records.out) == 0 && !request->answer.is_short;
}

enum MHD_Result request_send(Request *request) {
    /* The request, and so its answer, lasts until that is sent. */
    struct MHD_Response *response =
        end_answer(request) ? MHD_create_response_from_buffer(request->answer.size, request->answer.bytes,
                                                              MHD_RESPMEM_PERSISTENT)
                            : NULL;
    if (response == NULL) {
        return MHD_NO;
    }
    unsigned code = request->code != 0 ? request->code : code_of(request->status);
    MHD_add_response_header(response, "Content-Type",
                            request->type != NULL ? request->type : "application/json");
    for (size_t i = 0; i < COUNT_OF(HEADERS); i++) {
        MHD_add_response_header(response, HEADERS[i][0], HEADERS[i][1]);
    }
    for (size_t i = 0; i < COUNT_OF(request->headers) && request->headers[i][0][0] != '\0'; i++) {
        MHD_add_response_header(response, request->headers[i][0], request->headers[i][1]);
    }
    if (code == MHD_HTTP_SERVICE_UNAVAILABLE || code == MHD_HTTP_ACCEPTED) {
        MHD_add_response_header(response, "Retry-After", "1");
    }
    enum MHD_Result queued = MHD_queue_response(request->connection, code, response);
    MHD_destroy_response(response);
    return queued;
}
