/* A job over the whole collection, which may take longer than a client will wait. It runs on after the
 * request that began it, and every request that comes meanwhile shares its result. */
#ifndef GYRE_CLI_SERVE_LONG_JOB_H
#define GYRE_CLI_SERVE_LONG_JOB_H

#include "cli/serve/listing.h"
#include "cli/serve/worker.h"

#include <pthread.h>

enum { JOB_LISTINGS = 2 };

/* `variant` is the one parameter that the job takes. */
typedef GyreStatus JobWork(GyreIndex *index, const Options *options, size_t variant, Listing *listings,
                           GyreError *error);

/* The fields are its own. */
typedef struct {
    pthread_mutex_t mutex;
    pthread_cond_t ended;
    Worker *worker;
    WorkItem item;
    JobWork *work;
    size_t variant;

    bool is_running;
    char stage[32];
    size_t done, total;

    double ended_at; /* 0 before the first run */
    bool is_awaited; /* a client was told to come back for it */
    GyreStatus status;
    GyreError error;
    Listing listings[JOB_LISTINGS];
    Packet warnings;
} LongJob;

#define LONG_JOB_INITIALIZER                                                                                 \
    { .mutex = PTHREAD_MUTEX_INITIALIZER, .ended = PTHREAD_COND_INITIALIZER }

typedef struct {
    JobWork *work;
    size_t variant;
    bool takes_last_run;
    double wait; /* seconds */
    int listing;
    const char *key;
    Window window;
} JobOrder;

/* Writes the fields of the result, or if `*is_ready` is false, those of the progress. */
GyreStatus long_job_answer(LongJob *job, Worker *worker, const JobOrder *order, Records *records,
                           bool *is_ready, GyreError *error);

/* Once its worker is gone. */
void long_job_free(LongJob *job);

#endif
