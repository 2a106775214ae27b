/* Moves one file so that, whenever the process dies, it is whole in one place or in both. */
#ifndef GYRE_ENGINE_TIDY_MOVER_H
#define GYRE_ENGINE_TIDY_MOVER_H

#include "extract/content_hash.h"

#include <sys/stat.h>

/* Makes the folders above `to`, and never replaces a file. Across file systems the copy is synced, and must
 * read back with this hash. It gets the owner, mode and times in `facts`. Returns 0, or an errno: then
 * nothing has changed. */
int move_file(const char *from, const char *to, const ContentHash *hash, const struct stat *facts);

/* For an errno from that. */
const char *move_failure_text(int failure);

/* Deletes any half-made copy that a kill has left in this file's folder. */
void move_discard_part(const char *beside);

#endif
