/* Structs of options from callers that were built against any release. */
#ifndef GYRE_ENGINE_OPTIONS_H
#define GYRE_ENGINE_OPTIONS_H

#include <gyre/gyre.h>

/* Copies as much as the caller's struct has, and leaves the rest 0. `given` may be NULL. */
GyreStatus options_read(const void *given, void *own, size_t size, GyreError *error);

/* It ends as the picture's format does. */
GyreStatus options_read_picture_name(const GyrePictureOptions *given, const char **name, GyreError *error);

#endif
