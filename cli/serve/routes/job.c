#include "cli/serve/routes/job.h"

enum { DEFAULT_WAIT = 20, MOST_WAIT = 3600, MOST_SET = 2000000000 };

GyreStatus answer_job(Request *request, LongJob *job, JobOrder order, GyreError *error) {
    size_t wait = DEFAULT_WAIT;
    GyreStatus status = request_window(request, &order.window, error);
    if (status == GYRE_OK) {
        status = request_whole(request, "set", 1, MOST_SET, &order.window.set, error);
    }
    if (status == GYRE_OK) {
        status = request_whole(request, "wait", 0, MOST_WAIT, &wait, error);
    }
    if (status == GYRE_OK) {
        status = request_truth(request, "cached", &order.takes_last_run, error);
    }
    bool is_ready = true;
    if (status == GYRE_OK) {
        order.wait = (double)wait;
        status = long_job_answer(job, request->service->workers[WORKER_JOBS], &order, &request->records,
                                 &is_ready, error);
    }
    request->code = is_ready ? 0 : MHD_HTTP_ACCEPTED;
    return status;
}
