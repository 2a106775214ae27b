/* A request's body: one image as it is, or a form with one or two. */
#ifndef GYRE_CLI_SERVE_UPLOADS_H
#define GYRE_CLI_SERVE_UPLOADS_H

#include "cli/serve/request.h"

/* Once the headers are in. */
GyreStatus uploads_begin(Request *request, GyreError *error);
GyreStatus uploads_take(Request *request, const char *bytes, size_t size, GyreError *error);
GyreStatus uploads_end(Request *request, GyreError *error);
void uploads_free(Request *request);

#endif
