/* What the routes of the long jobs share. */
#ifndef GYRE_CLI_SERVE_ROUTES_JOB_H
#define GYRE_CLI_SERVE_ROUTES_JOB_H

#include "cli/serve/request.h"

/* Completes the order from the request's parameters, and answers with a page of the result, or with the
 * progress. */
GyreStatus answer_job(Request *request, LongJob *job, JobOrder order, GyreError *error);

#endif
