/* Each descriptor's two cheapest among many others. */
#ifndef GYRE_TRANSPORT_DESCRIPTOR_SEARCH_H
#define GYRE_TRANSPORT_DESCRIPTOR_SEARCH_H

#include "engine/transport/descriptor/histograms.h"

#include <stdbool.h>

typedef enum {
    SEARCH_EXHAUSTIVE,
    /* Prices only the few finalists of a screen by sketches. The costs are exact, but a target that
     * barely stands out can be passed over. */
    SEARCH_SCREENED
} HistogramSearch;

/* Targets, sorted and sketched for a screened search. */
typedef struct Screen Screen;

/* It points to the targets, and is NULL if they are too few to need one. Fails only for want of memory. */
bool screen_new(CpuLevel level, const Histograms *targets, size_t count, Screen **result);
void screen_delete(Screen *screen);
size_t screen_bytes(const Screen *screen);

typedef struct {
    const Histograms *histograms;
    size_t count;
    const Screen *screen; /* of those, or NULL to have one made for this search */
} HistogramTargets;

/* Fails only for want of memory. */
bool histograms_search(CpuLevel level, HistogramSearch search, const Histograms *queries, size_t count,
                       HistogramTargets targets, Nearest *nearest);

#endif
