/* A request that writes to the index. It waits for another writer only until the server's timeout. */
#ifndef GYRE_CLI_SERVE_ROUTES_CHANGE_H
#define GYRE_CLI_SERVE_ROUTES_CHANGE_H

#include "cli/serve/request.h"

typedef struct {
    Request *request;
    Worker *worker;
    double deadline; /* for another writer to leave */
    bool has_given_up, has_begun;
} Change;

/* Runs the call on the worker for changes. That gets `context`, and must start with change_begin. */
GyreStatus change_make(Request *request, Change *change, WorkerCall *call, void *context, GyreError *error);
GyreStatus change_begin(Worker *worker, Change *change, GyreIndex **index, GyreError *error);

/* Refuses unless the server was started with --uploads. */
GyreStatus change_check_uploads(Request *request, GyreError *error);

#endif
