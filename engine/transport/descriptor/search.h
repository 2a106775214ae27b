/* Each descriptor's two cheapest among many others. */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_SEARCH_H
#define GYRE_TRANSPORT_DESCRIPTOR_SEARCH_H

#include "engine/transport/descriptor/rings.h"

#include <stdbool.h>

typedef enum {
    SEARCH_EXHAUSTIVE,
    /* Prices only the few finalists of a screen by sketches. The costs are exact, but a target that
     * barely stands out can be passed over. */
    SEARCH_SCREENED
} RingSearch;

/* Fails only for want of memory. */
bool rings_search(CpuLevel level, RingSearch search, const Rings *queries, size_t count, const Rings *targets,
                  size_t target_count, Nearest *nearest);

#endif
