/* A mosaic as a Hugin project, with every image in its place. */
#ifndef GYRE_CLI_EXPORTS_HUGIN_PROJECT_H
#define GYRE_CLI_EXPORTS_HUGIN_PROJECT_H

#include "cli/exports/mosaics.h"

#include <stdio.h>
#include <string.h>

/* Why Hugin cannot take the file as it is, or NULL. */
const char *hugin_objection(const GyreFile *file, const GyreCapture *capture);

static inline bool hugin_can_name(const char *path) {
    return strpbrk(path, "\"\n\r") == NULL;
}

/* It sorts the tiles. */
void hugin_write_project(FILE *out, Mosaic *mosaic);

#endif
