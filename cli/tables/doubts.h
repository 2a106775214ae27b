/* Warnings about a table that was read, but whose numbers or names suggest another reading. */
#ifndef GYRE_CLI_TABLES_DOUBTS_H
#define GYRE_CLI_TABLES_DOUBTS_H

#include "cli/tables/reader.h"

/* For a table in which a row is a histogram: ids, and totals that no heading gave away. */
void doubt_rows(const Reader *reader);

/* Names that differ only in case, spaces or full stops. */
void doubt_groups(Table *table);

/* A first value with a fault in it looks like a header. */
void doubt_header(const Reader *reader, const char *text);

#endif
