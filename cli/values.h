/* Numbers and boxes from what a user typed, after a flag or in a request. */
#ifndef GYRE_CLI_VALUES_H
#define GYRE_CLI_VALUES_H

#include <gyre/gyre.h>

enum { DEFAULT_TOP = 10 };

typedef struct {
    const char *prefix, *name; /* as a message shows it */
    const char *text;          /* NULL if it was not given */
} Setting;

/* These leave `*number` as it is if there is no text. */
GyreStatus value_whole(Setting setting, size_t least, size_t most, size_t *number, GyreError *error);
GyreStatus value_real(Setting setting, double least, double most, double *number, GyreError *error);

/* Such as 50k, 1.5 MB or 2MiB. */
GyreStatus value_bytes(Setting setting, uint64_t *bytes, GyreError *error);

/* All 0 if there is no text. */
GyreStatus value_box(Setting setting, GyreBox *box, GyreError *error);

#endif
