#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_write(GyreError *error, const char *format, ...) {
    if (error == NULL) {
        return;
    }

    /* Through a copy, so that a message may quote the one that it replaces. */
    GyreError written;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(written.message, sizeof written.message, format, arguments);
    va_end(arguments);
    *error = written;
}
