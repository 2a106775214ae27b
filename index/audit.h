/* Reads all of an index, and holds each part to its checksum and to the others. */
#ifndef GYRE_INDEX_AUDIT_H
#define GYRE_INDEX_AUDIT_H

#include "index/store.h"

/* Each damaged image gets a warning. Any damage ends in GYRE_ERROR_FORMAT. */
GyreStatus audit_index(const Store *store, GyreError *error);

#endif
