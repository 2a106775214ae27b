#ifndef GYRE_CLI_PROGRAM_H
#define GYRE_CLI_PROGRAM_H

/* All of `gyre`: takes main's arguments, and returns its exit status. */
int program_run(int count, char **words);

#endif
