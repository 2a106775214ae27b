/* --files-from. */
#ifndef GYRE_CLI_PATH_LISTS_H
#define GYRE_CLI_PATH_LISTS_H

#include "cli/command.h"

/* Puts the listed paths after the operands. */
GyreStatus path_lists_read(Invocation *call, GyreError *error);

#endif
