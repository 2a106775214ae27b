/* What the server was started with, and its fixed limits. docs/serve.md states them. */
#ifndef GYRE_CLI_SERVE_OPTIONS_H
#define GYRE_CLI_SERVE_OPTIONS_H

#include <gyre/gyre.h>

enum {
    MOST_CONNECTIONS = 128,
    MOST_UPLOAD_BYTES = 64 << 20,
    MOST_BYTES_IN_FLIGHT = 512 << 20, /* of all uploads together */
};

typedef struct {
    const char *index;
    GyreTexts also;     /* the other indexes that are searched */
    const char *preset; /* or NULL */
    size_t threads;     /* or 0 */
    const char *host;
    size_t port;
    const char *token;   /* NULL if none is needed */
    const char *uploads; /* the resolved folder for added images; NULL if the index may not be changed */
    bool is_reviewed;    /* clients may record decisions about duplicates */
    GyreTexts keep;      /* resolved folders whose files are never surplus */
    double timeout;      /* seconds for a client to send a request, or to take its answer */
} Options;

#endif
