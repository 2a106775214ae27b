#include "cli/serve/service.h"

#include "base/path.h"

static GyreStatus open_index(Worker *worker, void *context, GyreError *error) {
    (void)context;
    GyreIndex *index;
    return worker_index(worker, &index, error);
}

static GyreOpenMode mode_of(const Options *options, WorkerId worker) {
    if (worker == WORKER_CHANGE && options->uploads != NULL) {
        return GYRE_OPEN_CREATE;
    }
    if (worker == WORKER_CHANGE && options->is_reviewed) {
        return GYRE_OPEN_WRITE;
    }
    /* As the commands do, a long job keeps its comparisons in the index where it can. */
    return worker == WORKER_JOBS && path_is_replaceable(options->index) ? GYRE_OPEN_WRITE : GYRE_OPEN_READ;
}

GyreStatus service_open(const Options *options, Service *service, GyreError *error) {
    *service = (Service){.options = *options,
                         .duplicates = LONG_JOB_INITIALIZER,
                         .review = LONG_JOB_INITIALIZER,
                         .pairs = LONG_JOB_INITIALIZER,
                         .projects = LONG_JOB_INITIALIZER};
    GyreStatus status = GYRE_OK;
    /* The worker that may make the index comes first. */
    for (int worker = WORKER_COUNT - 1; status == GYRE_OK && worker >= 0; worker--) {
        status = worker_new(&service->options, mode_of(options, worker), &service->workers[worker], error);
        if (status == GYRE_OK && worker == WORKER_CHANGE) {
            status = worker_call(service->workers[worker], open_index, NULL, NULL, error);
        }
    }
    return status;
}

void service_interrupt(Service *service) {
    for (int worker = 0; worker < WORKER_COUNT; worker++) {
        if (service->workers[worker] != NULL) {
            worker_interrupt(service->workers[worker]);
        }
    }
}

void service_close(Service *service) {
    service_interrupt(service);
    for (int worker = 0; worker < WORKER_COUNT; worker++) {
        worker_delete(service->workers[worker]);
    }
    long_job_free(&service->duplicates);
    long_job_free(&service->review);
    long_job_free(&service->pairs);
    long_job_free(&service->projects);
}
