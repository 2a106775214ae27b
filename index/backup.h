/* A copy of an index that others may be reading and writing. */
#ifndef GYRE_INDEX_BACKUP_H
#define GYRE_INDEX_BACKUP_H

#include "index/store.h"

/* Copies what is committed now into a file that is missing or empty, and leaves it so after a failure. */
GyreStatus backup_write(const Store *store, const char *name, GyreError *error);

#endif
