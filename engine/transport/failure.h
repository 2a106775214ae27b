/* The failure that a parallel batch reports: that of its first bad problem, whichever thread met it. */
#ifndef GYRE_TRANSPORT_FAILURE_H
#define GYRE_TRANSPORT_FAILURE_H

#include "base/error.h"

#include <stddef.h>

typedef struct {
    GyreStatus status;
    size_t index;
    GyreError *error;
} Failure;

/* Safe to call from many threads. The message becomes "`noun` `index`: `cause`". */
static inline void failure_record(Failure *failure, GyreStatus status, const char *noun, size_t index,
                                  const GyreError *cause) {
#pragma omp critical(gyre_transport_failure)
    if (failure->status == GYRE_OK || index < failure->index) {
        failure->status = FAIL(failure->error, status, "%s %zu: %s", noun, index, cause->message);
        failure->index = index;
    }
}

#endif
