#ifndef GYRE_BASE_CLOCK_H
#define GYRE_BASE_CLOCK_H

#include <time.h>

/* From an arbitrary start; never runs backwards. */
static inline double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* A time of clock_seconds, for waiting until it on CLOCK_MONOTONIC. */
static inline struct timespec clock_moment(double seconds) {
    time_t whole = (time_t)seconds;
    return (struct timespec){whole, (long)((seconds - (double)whole) * 1e9)};
}

#endif
