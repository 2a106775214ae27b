/* Where progress and warnings go. Safe to use from many threads: callbacks run one at a time. */
#ifndef GYRE_BASE_OBSERVER_H
#define GYRE_BASE_OBSERVER_H

#include <gyre/status.h>

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    bool (*progress)(void *user, const char *stage, size_t done, size_t total);
    void (*warning)(void *user, const char *message);
    void *user;
    pthread_mutex_t *mutex; /* its own, so that one engine's callback never holds up another's */
} Observer;

/* Fails with GYRE_ERROR_CANCELLED when the callback asks to stop. */
GyreStatus observer_progress(const Observer *observer, const char *stage, size_t done, size_t total,
                             GyreError *error);

__attribute__((format(printf, 2, 3))) void observer_warn(const Observer *observer, const char *format, ...);

#endif
