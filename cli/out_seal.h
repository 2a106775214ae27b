/* A seal is the checksum of a file as Gyre wrote it. It is kept in an extended attribute of the file, or in a
 * hidden file beside it where the file system has no attributes. Paths are resolved. */
#ifndef GYRE_CLI_OUT_SEAL_H
#define GYRE_CLI_OUT_SEAL_H

typedef enum { SEAL_MISSING, SEAL_BROKEN, SEAL_INTACT } SealState;

SealState seal_check(const char *path);

/* Seals a finished draft that is about to be renamed to `path`. If that fails, the next run needs --force. */
void seal_apply(const char *draft, const char *path);

#endif
