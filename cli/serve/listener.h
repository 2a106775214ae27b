#ifndef GYRE_CLI_SERVE_LISTENER_H
#define GYRE_CLI_SERVE_LISTENER_H

#include "cli/serve/options.h"

#include <gyre/status.h>

typedef struct {
    int socket;
    char url[160]; /* with the port that it got */
} Listener;

/* Refuses any address but loopback if there is no token. */
GyreStatus listener_open(const Options *options, Listener *listener, GyreError *error);

#endif
