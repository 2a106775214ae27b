/* The first failure among the iterations of a parallel loop. */
#ifndef GYRE_BASE_OUTCOME_H
#define GYRE_BASE_OUTCOME_H

#include <gyre/status.h>

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    atomic_int status; /* a GyreStatus */
    GyreError *error;
} Outcome;

static inline bool outcome_is_ok(Outcome *outcome) {
    return atomic_load(&outcome->status) == GYRE_OK;
}

static inline void outcome_record(Outcome *outcome, GyreStatus status, const GyreError *error) {
    int expected = GYRE_OK;
    if (status != GYRE_OK && atomic_compare_exchange_strong(&outcome->status, &expected, (int)status) &&
        outcome->error != NULL) {
        *outcome->error = *error;
    }
}

static inline GyreStatus outcome_status(Outcome *outcome) {
    return (GyreStatus)atomic_load(&outcome->status);
}

#endif
