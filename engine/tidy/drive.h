/* Tells an unplugged drive from one that is there. Device numbers cannot: they change with each plugging. */
#ifndef GYRE_ENGINE_TIDY_DRIVE_H
#define GYRE_ENGINE_TIDY_DRIVE_H

#include <stdbool.h>
#include <stddef.h>

/* How much of a file's resolved path names the folder that its drive is mounted on. */
size_t drive_mount_length(const char *path);

/* Whether a file put there would land on its drive, and not under the mount point that it once had. */
bool drive_is_present(const char *path, size_t mount_length);

#endif
