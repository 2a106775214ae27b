/* Disjoint sets of the numbers below a count. `parents` holds each one's parent, and a root is its own. */
#ifndef GYRE_BASE_SETS_H
#define GYRE_BASE_SETS_H

#include "base/memory.h"

#include <stdint.h>

/* Each in a set of its own; NULL when out of memory. Release with free. */
static inline uint32_t *sets_new(size_t count) {
    uint32_t *parents = array_new(count, sizeof *parents);
    for (size_t i = 0; parents != NULL && i < count; i++) {
        parents[i] = (uint32_t)i;
    }
    return parents;
}

static inline uint32_t sets_root(uint32_t *parents, uint32_t member) {
    while (parents[member] != member) {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    return member;
}

/* The root of `kept` stays a root. */
static inline void sets_join(uint32_t *parents, uint32_t kept, uint32_t other) {
    kept = sets_root(parents, kept);
    parents[sets_root(parents, other)] = kept;
}

#endif
