#ifndef GYRE_CLI_PROGRAM_H
#define GYRE_CLI_PROGRAM_H

#include <gyre/gyre.h>

/* All of `gyre`: takes main's arguments, and returns its exit status. `prepare`, unless NULL, gets the engine
 * before the command does. */
int program_run(int count, char **words, void (*prepare)(GyreEngine *engine));

/* Every image takes and frees the same few megabytes. Keeping them spares the kernel from zeroing fresh
 * pages. */
void program_keep_freed_memory(void);

#endif
