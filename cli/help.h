#ifndef GYRE_CLI_HELP_H
#define GYRE_CLI_HELP_H

#include "cli/command.h"

void help_overview(FILE *out);
void help_command(FILE *out, const Command *command);

#endif
