/* What a person sees in place of JSON when the server refuses a browser the page. */
#ifndef GYRE_CLI_SERVE_ROUTES_FAILURE_PAGE_H
#define GYRE_CLI_SERVE_ROUTES_FAILURE_PAGE_H

#include <stdbool.h>
#include <stdio.h>

/* `accept` is the request's Accept header, or NULL. The API always answers in JSON. */
bool failure_page_is_wanted(const char *url, const char *accept);

void failure_page_write(FILE *out, unsigned http_code, const char *message);

#endif
