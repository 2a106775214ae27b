#include "cli/serve/service.h"

#include "base/path.h"

static GyreStatus open_index(Desk *desk, void *context, GyreError *error) {
    (void)context;
    GyreIndex *index;
    return desk_index(desk, &index, error);
}

static GyreOpenMode mode_of(const Options *options, DeskId desk) {
    if (desk == DESK_CHANGE && options->uploads != NULL) {
        return GYRE_OPEN_CREATE;
    }
    if (desk == DESK_CHANGE && options->is_reviewed) {
        return GYRE_OPEN_WRITE;
    }
    /* As the commands do, a long job keeps its comparisons in the index where it can. */
    return desk == DESK_JOBS && path_is_replaceable(options->index) ? GYRE_OPEN_WRITE : GYRE_OPEN_READ;
}

GyreStatus service_open(const Options *options, Service *service, GyreError *error) {
    *service = (Service){.options = *options,
                         .duplicates = LONG_JOB_INITIALIZER,
                         .review = LONG_JOB_INITIALIZER,
                         .pairs = LONG_JOB_INITIALIZER,
                         .projects = LONG_JOB_INITIALIZER};
    GyreStatus status = GYRE_OK;
    /* The desk that may make the index comes first. */
    for (int desk = DESK_COUNT - 1; status == GYRE_OK && desk >= 0; desk--) {
        status = desk_new(&service->options, mode_of(options, desk), &service->desks[desk], error);
        if (status == GYRE_OK && desk == DESK_CHANGE) {
            status = desk_call(service->desks[desk], open_index, NULL, NULL, error);
        }
    }
    return status;
}

void service_interrupt(Service *service) {
    for (int desk = 0; desk < DESK_COUNT; desk++) {
        if (service->desks[desk] != NULL) {
            desk_interrupt(service->desks[desk]);
        }
    }
}

void service_close(Service *service) {
    service_interrupt(service);
    for (int desk = 0; desk < DESK_COUNT; desk++) {
        desk_delete(service->desks[desk]);
    }
    long_job_free(&service->duplicates);
    long_job_free(&service->review);
    long_job_free(&service->pairs);
    long_job_free(&service->projects);
}
