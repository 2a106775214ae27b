#include "cli/serve/routes/change.h"

#include "base/clock.h"

#include <string.h>

static bool on_progress(void *user, const char *stage, size_t done, size_t total) {
    (void)done, (void)total;
    Change *change = user;
    bool is_waiting = strcmp(stage, "waiting") == 0;
    change->has_begun |= !is_waiting;
    change->has_given_up = is_waiting && clock_seconds() > change->deadline;
    return !change->has_given_up && !worker_is_interrupted(change->worker);
}

GyreStatus change_begin(Worker *worker, Change *change, GyreIndex **index, GyreError *error) {
    change->worker = worker;
    gyre_engine_listen(worker_engine(worker), on_progress, NULL, change);
    return worker_index(worker, index, error);
}

GyreStatus change_make(Request *request, Change *change, WorkerCall *call, void *context, GyreError *error) {
    change->request = request;
    change->deadline = clock_seconds() + request->service->options.timeout;
    GyreStatus status =
        worker_call(request->service->workers[WORKER_CHANGE], call, context, &request->warnings, error);
    return change->has_given_up ? FAIL(error, GYRE_ERROR_BUSY,
                                       "another process is writing to the index; try again when it is done")
                                : status;
}

GyreStatus change_check_uploads(Request *request, GyreError *error) {
    return request->service->options.uploads != NULL
               ? GYRE_OK
               : REFUSE(request, MHD_HTTP_FORBIDDEN, error,
                        "this server does not change its index; start it with --uploads FOLDER");
}
