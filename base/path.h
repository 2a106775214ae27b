/* File names as bytes. A function that returns one returns a new one, or NULL when out of memory. */
#ifndef GYRE_BASE_PATH_H
#define GYRE_BASE_PATH_H

#include <stdbool.h>

char *path_join(const char *folder, const char *name);

/* Absolute, with links, "." and ".." resolved as far as the path exists. */
char *path_resolve(const char *path);

/* Whether `path` is `folder` or lies under it. Both are resolved already. */
bool path_is_within(const char *path, const char *folder);

/* Cuts a resolved path to its folder, in place. False if it was the root. */
bool path_to_parent(char *path);

/* Whether this file and its folder may both be written. */
bool path_is_replaceable(const char *path);

/* Makes the folder, with those above it. False with errno set if it cannot. */
bool path_make_folder(const char *path);

/* Whether the name ends, in any case, with a dot and one of the words of a list such as "jpg png". */
bool path_has_extension(const char *path, const char *extensions);

/* True also if it cannot be read. */
bool path_is_empty_folder(const char *path);

#endif
