#include "base/observer.h"

#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

GyreStatus observer_progress(const Observer *observer, const char *stage, size_t done, size_t total,
                             GyreError *error) {
    bool go_on = true;
    if (observer->progress != NULL) {
        pthread_mutex_lock(observer->mutex);
        go_on = observer->progress(observer->user, stage, done, total);
        pthread_mutex_unlock(observer->mutex);
    }
    return go_on ? GYRE_OK : FAIL_CANCELLED(error);
}

void observer_warn(const Observer *observer, const char *format, ...) {
    if (observer->warning == NULL) {
        return;
    }

    /* Room for the longest path, and the cause after it. */
    char message[4096 + sizeof(GyreError)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(observer->mutex);
    observer->warning(observer->user, message);
    pthread_mutex_unlock(observer->mutex);
}
