/* Compares two files by the very features and readings that a query would use, so that what a query verifies,
 * gyre_match does too. */
#ifndef GYRE_ENGINE_MATCHING_AS_INDEXED_H
#define GYRE_ENGINE_MATCHING_AS_INDEXED_H

#include "engine/matching/comparison.h"

/* The result is in the pixels of A's box. It is empty if a file can no longer be read. */
GyreStatus compare_as_indexed(const GyreEngine *engine, const GyreSource *a, GyreBox a_box,
                              const GyreSource *b, Comparison *comparison, GyreError *error);

#endif
