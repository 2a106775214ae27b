/* The names of a command's outputs, checked against each other before any work is done. */
#ifndef GYRE_CLI_OUT_NAMES_H
#define GYRE_CLI_OUT_NAMES_H

#include "cli/command.h"

#include <sys/stat.h>

/* Fails if two outputs would be one file, or one would be the index or standard output. */
GyreStatus out_names_check(const Invocation *call, GyreError *error);

/* Fails if `name` is the index or a file that it keeps beside itself, whether or not those exist yet. */
GyreStatus out_name_check_not_index(const Invocation *call, const char *name, GyreError *error);

/* Whether `path`, which may be NULL, names this file. */
bool file_is_at(const struct stat *file, const char *path);

#endif
