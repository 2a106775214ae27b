/* Learns from a collection's own descriptors how to whiten them. */
#ifndef GYRE_INDEX_WORDS_WHITENING_H
#define GYRE_INDEX_WORDS_WHITENING_H

#include "index/words/kernels.h"

/* It makes do with few roots, even with none. Fails only for want of memory. */
bool whitening_learn(const Root *roots, size_t count, Whitening *whitening);

#endif
