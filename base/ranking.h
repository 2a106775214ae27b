#ifndef GYRE_BASE_RANKING_H
#define GYRE_BASE_RANKING_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    float score; /* never NaN */
    uint32_t item;
} Ranked;

/* Brings the `wanted` highest scores to the front, in falling order, with the lower item first among equals.
 * The others follow in no particular order. */
void ranking_sort(Ranked *ranking, size_t count, size_t wanted);

#endif
