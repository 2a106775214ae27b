/* How every call in Gyre reports failure. */
#ifndef GYRE_STATUS_H
#define GYRE_STATUS_H

#if defined(__GNUC__)
#define GYRE_API __attribute__((visibility("default")))
#else
#define GYRE_API
#endif

/* Later versions may add values: treat any that you do not know as a failure. */
typedef enum GyreStatus {
    GYRE_OK = 0,
    GYRE_ERROR_ARGUMENT = 1, /* the caller's input makes no sense */
    GYRE_ERROR_MEMORY = 2,
    GYRE_ERROR_IO = 3,       /* a file cannot be opened, read or written */
    GYRE_ERROR_FORMAT = 4,   /* a file is damaged, or not of the expected kind */
    GYRE_ERROR_LIMIT = 5,    /* valid input past a documented limit */
    GYRE_ERROR_BUSY = 6,     /* another process is writing to the index */
    GYRE_ERROR_CANCELLED = 7 /* a callback asked to stop */
} GyreStatus;

/* A failing call writes one line for a person here. Pass NULL to go without it. */
typedef struct GyreError {
    char message[1024];
} GyreError;

#endif
