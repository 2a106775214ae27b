/* A file that a command writes: it appears whole or not at all, and never in place of an input. Without
 * --force it replaces only a file that Gyre wrote and that nobody has changed since. */
#ifndef GYRE_CLI_OUT_FILE_H
#define GYRE_CLI_OUT_FILE_H

#include "cli/command.h"

typedef struct {
    FILE *stream; /* NULL when not open */
    const Invocation *call;
    const char *name;
    bool is_database;
    char *path, *draft; /* the draft is NULL for a pipe or a device, which is written directly */
} OutFile;

/* Fails if there is a file of this name that may not be replaced. Opening and closing check that too. */
GyreStatus out_file_check(const Invocation *call, const char *name, GyreError *error);

/* `name` must outlive the file. */
GyreStatus out_file_open(const Invocation *call, const char *name, OutFile *file, GyreError *error);

/* The same for an SQLite database, which is written to `file->draft` by that name. */
GyreStatus out_database_open(const Invocation *call, const char *name, OutFile *file, GyreError *error);

/* Puts it in its place if `status` is GYRE_OK, and discards it if not. Returns the first failure. */
GyreStatus out_file_close(OutFile *file, GyreStatus status, GyreError *error);

/* With the folders above it. */
GyreStatus make_folder(const char *path, GyreError *error);

#endif
