/* One request: its parameters and uploads, and the answer that a route writes. */
#ifndef GYRE_CLI_SERVE_REQUEST_H
#define GYRE_CLI_SERVE_REQUEST_H

#include "base/error.h"
#include "cli/serve/service.h"
#include "cli/values.h"

#include <microhttpd.h>

typedef struct Route Route;

/* In memory, under a name that the engine can open. */
typedef struct {
    char path[32]; /* empty if there is none */
    int descriptor;
    size_t size;
    const char *ending; /* that suits its declared type; may be empty */
} Upload;

typedef struct {
    Service *service;
    struct MHD_Connection *connection;
    const Route *route;
    const char *url;
    uint64_t image;  /* the {id} in the URL */
    const char *key; /* its {key} */

    struct MHD_PostProcessor *form;
    Upload uploads[2];
    size_t body_size;

    GyreStatus status; /* the first failure */
    GyreError error;
    unsigned code; /* 0 for the one that goes with the status */
    Packet warnings;
    Records records;  /* the fields of a JSON answer; another kind goes straight to its stream */
    const char *type; /* NULL for JSON */
    Packet answer;
    char headers[2][2][64]; /* names and values */
} Request;

/* NULL when out of memory. */
Request *request_new(Service *service, struct MHD_Connection *connection, const char *url);
void request_delete(Request *request);

/* NULL if there is none. */
const char *request_header(const Request *request, const char *name);
Setting request_parameter(const Request *request, const char *name);

/* These leave the value as it is if the parameter was not given. */
GyreStatus request_whole(const Request *request, const char *name, size_t least, size_t most, size_t *number,
                         GyreError *error);
GyreStatus request_truth(const Request *request, const char *name, bool *truth, GyreError *error);

/* `offset` and `limit`. */
GyreStatus request_window(const Request *request, Window *window, GyreError *error);

/* Fails with this HTTP status code. */
#define REFUSE(request, http_code, error, ...)                                                               \
    ((request)->code = (http_code), FAIL(error, GYRE_ERROR_ARGUMENT, __VA_ARGS__))

__attribute__((format(printf, 3, 4))) void request_add_header(Request *request, const char *name,
                                                              const char *format, ...);

/* Makes the answer these bytes, in place of JSON. */
void request_answer_with(Request *request, const char *type, const void *bytes, size_t size);

/* Sends the answer, or the failure in its place. */
enum MHD_Result request_send(Request *request);

#endif
