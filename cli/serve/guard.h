/* Who may ask. */
#ifndef GYRE_CLI_SERVE_GUARD_H
#define GYRE_CLI_SERVE_GUARD_H

#include "cli/serve/request.h"

/* For a name or a numeric address, without brackets or a port. */
bool is_loopback(const char *host);

/* Checks Host, Origin and the token. */
GyreStatus guard_admit(Request *request, GyreError *error);

#endif
