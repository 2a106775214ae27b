/* The file that a rebuild fills. It outlives a stop, but is of use only while the index stays as it was. */
#ifndef GYRE_INDEX_DRAFT_H
#define GYRE_INDEX_DRAFT_H

#include "index/store.h"

/* Deletes what lies at `path`, unless draft_keep left it there for `store` as it now is. */
void draft_take_up(const Store *store, const char *path);

/* Marks the closed draft as made from `store`. If that fails, the next rebuild merely starts anew. */
void draft_keep(const Store *store, const char *path);

#endif
