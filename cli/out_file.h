/* A file that a command writes: it appears whole or not at all, and never in place of an input. */
#ifndef GYRE_CLI_OUT_FILE_H
#define GYRE_CLI_OUT_FILE_H

#include "cli/command.h"

typedef struct {
    FILE *stream; /* NULL when not open */
    const char *name;
    char *path, *draft; /* the draft is NULL for a pipe or a device, which is written directly */
} OutFile;

/* `name` must outlive the file. Text never replaces a photo or a database. */
GyreStatus out_file_open_text(const Invocation *call, const char *name, OutFile *file, GyreError *error);
GyreStatus out_file_open_binary(const Invocation *call, const char *name, OutFile *file, GyreError *error);

/* Puts it in its place if `status` is GYRE_OK, and discards it if not. Returns the first failure. */
GyreStatus out_file_close(OutFile *file, GyreStatus status, GyreError *error);

/* With the folders above it. */
GyreStatus make_folder(const char *path, GyreError *error);

#endif
