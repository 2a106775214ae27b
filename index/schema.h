/* The index's tables and its format version. docs/index-format.md describes them. */
#ifndef GYRE_INDEX_SCHEMA_H
#define GYRE_INDEX_SCHEMA_H

#include "index/database.h"

enum { FORMAT_VERSION = 2 };

/* The format that brought facts, extraction settings, upright features, roots, symbolic links, rules
 * for walking, opaque files and decisions. */
enum { FORMAT_WITH_FACTS = 2 };

/* Fails unless the file is an index that this version reads, or a database with nothing in it. */
GyreStatus schema_recognise(Database *database, const char *name, bool *is_blank, GyreError *error);

GyreStatus schema_create(Database *database, const char *name, GyreError *error);

/* Readers take an older index as it is, so each one asks this before it reads a newer table. */
GyreStatus schema_version(Database *database, int *version, GyreError *error);

/* Whether it has the tables of FORMAT_WITH_FACTS. */
GyreStatus schema_has_facts(Database *database, bool *has_them, GyreError *error);

/* Within a writer's transaction: brings an older index to this version's format. */
GyreStatus schema_migrate(Database *database, const char *name, GyreError *error);

#endif
