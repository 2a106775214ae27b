/* The image that a request means: an upload, or an indexed one by its id. A path never comes from a request.
 */
#ifndef GYRE_CLI_SERVE_ROUTES_SOURCE_H
#define GYRE_CLI_SERVE_ROUTES_SOURCE_H

#include "cli/serve/request.h"

#include <limits.h>

typedef struct {
    char path[PATH_MAX];
    const char *name; /* for an upload, what messages call it; else NULL */
    bool is_on_disk;
} Source;

/* Of several files with its bytes, one that is still on the disk. */
GyreStatus source_by_id(Request *request, uint64_t image, Source *source, GyreError *error);

/* The upload in this place, or else the image whose id the parameter gives. That may be NULL. */
GyreStatus source_find(Request *request, int place, const char *parameter, Source *source, GyreError *error);

/* Returns `status`. If the failure is this image's, the answer will say so. */
GyreStatus source_blame(Request *request, const Source *source, GyreStatus status, GyreError *error);

/* Writes the request's warnings, with the uploads among these sources renamed. */
void sources_write_warnings(Request *request, const Source *sources, size_t count);

GyreStatus refuse_unknown_image(Request *request, uint64_t image, GyreError *error);

#endif
