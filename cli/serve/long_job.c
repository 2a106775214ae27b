#include "cli/serve/long_job.h"

#include "base/clock.h"
#include "base/error.h"
#include "cli/output/fields.h"

#include <stdlib.h>

/* A list of files to delete must not be stale, so a result waits only this long for its client. */
static const double KEPT_SECONDS = 10;

static bool on_progress(void *user, const char *stage, size_t done, size_t total) {
    LongJob *job = user;
    pthread_mutex_lock(&job->mutex);
    snprintf(job->stage, sizeof job->stage, "%s", stage);
    job->done = done;
    job->total = total;
    pthread_mutex_unlock(&job->mutex);
    return !worker_is_interrupted(job->worker);
}

static void on_warning(void *user, const char *message) {
    packet_put_text(&((LongJob *)user)->warnings, message);
}

void long_job_free(LongJob *job) {
    for (int i = 0; i < JOB_LISTINGS; i++) {
        listing_free(&job->listings[i]);
    }
    free(job->warnings.bytes);
    job->warnings = (Packet){0};
}

/* While it runs, nobody else looks at the result. */
static void run(Worker *worker, WorkItem *item) {
    LongJob *job = item->context;
    GyreIndex *index;
    long_job_free(job);
    gyre_engine_listen(worker_engine(worker), on_progress, on_warning, job);
    GyreStatus status = worker_index(worker, &index, &job->error);
    if (status == GYRE_OK) {
        status = job->work(index, worker_options(worker), job->variant, job->listings, &job->error);
    }
    for (int i = 0; i < JOB_LISTINGS; i++) {
        status = listing_close(&job->listings[i]) ? status : FAIL_MEMORY(&job->error);
    }
    /* It has read all of the index, and the memory is better given back. */
    worker_close_index(worker);
    worker_finish(worker, item, status);

    pthread_mutex_lock(&job->mutex);
    job->status = status;
    job->is_running = false;
    job->ended_at = clock_seconds();
    pthread_cond_broadcast(&job->ended);
    pthread_mutex_unlock(&job->mutex);
}

static void start(LongJob *job, Worker *worker, const JobOrder *order) {
    job->worker = worker;
    job->work = order->work;
    job->variant = order->variant;
    job->is_running = true;
    job->is_awaited = false;
    job->done = job->total = 0;
    snprintf(job->stage, sizeof job->stage, "starting");
    job->item = (WorkItem){.work = run, .context = job};
    worker_post(worker, &job->item);
}

static bool has_result_for(const LongJob *job, const JobOrder *order, double asked_at) {
    if (job->is_running || job->ended_at == 0 || job->variant != order->variant) {
        return false;
    }
    return job->ended_at >= asked_at || (order->takes_last_run && job->status == GYRE_OK) ||
           (job->is_awaited && asked_at - job->ended_at < KEPT_SECONDS);
}

GyreStatus long_job_answer(LongJob *job, Worker *worker, const JobOrder *order, Records *records,
                           bool *is_ready, GyreError *error) {
    double asked_at = clock_seconds();
    struct timespec until = clock_moment(asked_at + order->wait);
    pthread_mutex_lock(&job->mutex);
    *is_ready = has_result_for(job, order, asked_at);
    for (bool has_time = true; has_time && !*is_ready;) {
        if (!job->is_running) {
            start(job, worker, order);
        }
        has_time =
            order->wait > 0 && pthread_cond_clockwait(&job->ended, &job->mutex, CLOCK_MONOTONIC, &until) == 0;
        *is_ready = has_result_for(job, order, asked_at);
    }

    GyreStatus status = GYRE_OK;
    job->is_awaited = !*is_ready;
    if (!*is_ready) {
        record_text(records, "stage", job->stage);
        record_integer(records, "done", (int64_t)job->done);
        record_integer(records, "total", (int64_t)job->total);
    } else if (job->status == GYRE_OK) {
        listing_write(&job->listings[order->listing], order->window, order->key, records);
        record_warnings(records, &job->warnings);
    } else {
        status = FAIL(error, job->status, "%s", job->error.message);
    }
    pthread_mutex_unlock(&job->mutex);
    return status;
}
