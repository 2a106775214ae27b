/* What the tables of commands and flags say, for people and for shells. */
#ifndef GYRE_CLI_MANUAL_MANUAL_H
#define GYRE_CLI_MANUAL_MANUAL_H

#include "cli/command.h"

void help_overview(FILE *out);
void help_command(FILE *out, const Command *command);

void manual_page(FILE *out);
void completions_for_bash(FILE *out);
void completions_for_zsh(FILE *out);

#endif
