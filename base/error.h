#ifndef GYRE_BASE_ERROR_H
#define GYRE_BASE_ERROR_H

#include <gyre/status.h>

/* Writes the message, unless `error` is NULL. */
__attribute__((format(printf, 2, 3))) void error_write(GyreError *error, const char *format, ...);

/* Writes the message and yields the status. A macro, so that the static analyser sees which status. */
#define FAIL(error, status, ...) (error_write((error), __VA_ARGS__), (status))

#define FAIL_MEMORY(error)                                                                                   \
    FAIL(error, GYRE_ERROR_MEMORY, "out of memory; close other programs, or use fewer threads")

#define FAIL_CANCELLED(error)                                                                                \
    FAIL(error, GYRE_ERROR_CANCELLED, "stopped before the end; run it again to go on")

#endif
