/* From the words of the command line to an invocation. */
#ifndef GYRE_CLI_ARGUMENTS_H
#define GYRE_CLI_ARGUMENTS_H

#include "cli/command.h"

GyreStatus find_command(const char *name, const Command **command, GyreError *error);

/* `words` begins with the command's name, and is reordered. Sets the flags' values, the format and the
 * operands. */
GyreStatus parse_arguments(int count, char **words, Invocation *call, GyreError *error);

/* Also after a failure. */
void free_arguments(Invocation *call);

#endif
