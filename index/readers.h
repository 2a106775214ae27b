/* Connections that all see one commit of the index, for many threads to read through. */
#ifndef GYRE_INDEX_READERS_H
#define GYRE_INDEX_READERS_H

#include "index/store.h"

typedef struct Readers Readers;

/* They see what is committed now, and nothing later. */
GyreStatus readers_open(const Store *store, Readers **result, GyreError *error);
void readers_close(Readers *readers);

const Totals *readers_totals(const Readers *readers);

/* A connection for the calling thread alone, until it gives it back. */
Database *readers_take(Readers *readers);
void readers_give_back(Readers *readers, Database *database);

#endif
