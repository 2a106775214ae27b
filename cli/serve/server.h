/* HTTP: takes each request through the guard, its uploads and its route. */
#ifndef GYRE_CLI_SERVE_SERVER_H
#define GYRE_CLI_SERVE_SERVER_H

#include "cli/serve/service.h"

/* Serves on a listening socket, which it takes over, until `should_stop` says so. */
GyreStatus server_run(Service *service, int socket, int (*should_stop)(void), GyreError *error);

#endif
