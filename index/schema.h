/* The index's tables and its format version. docs/index-format.md describes them. */
#ifndef GYRE_INDEX_SCHEMA_H
#define GYRE_INDEX_SCHEMA_H

#include "index/database.h"

enum { FORMAT_VERSION = 1 };

/* Fails unless the file is an index that this version reads, or a database with nothing in it. */
GyreStatus schema_recognise(Database *database, const char *name, bool *is_blank, GyreError *error);

GyreStatus schema_create(Database *database, GyreError *error);

#endif
