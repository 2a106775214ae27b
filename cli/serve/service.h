/* What all requests share. */
#ifndef GYRE_CLI_SERVE_SERVICE_H
#define GYRE_CLI_SERVE_SERVICE_H

#include "cli/serve/long_job.h"

#include <stdatomic.h>

typedef enum {
    WORKER_BROWSE,  /* lists and stored thumbnails */
    WORKER_PREVIEW, /* larger pictures, from the files */
    WORKER_SEARCH,
    WORKER_MATCH,
    WORKER_JOBS,
    WORKER_CHANGE,
    WORKER_COUNT
} WorkerId;

typedef struct {
    Options options;
    Worker *workers[WORKER_COUNT];
    LongJob duplicates, review, pairs, projects;
    atomic_llong bytes_in_flight;
} Service;

/* Fails if the index does not open. Close the service in either case. */
GyreStatus service_open(const Options *options, Service *service, GyreError *error);

/* Cuts long work short. */
void service_interrupt(Service *service);
void service_close(Service *service);

#endif
