/* The middle of some scores and their spread about it, neither moved by a few true matches. */
#ifndef GYRE_ENGINE_SEARCH_SPREAD_H
#define GYRE_ENGINE_SEARCH_SPREAD_H

#include <stddef.h>

typedef struct {
    float median, spread;
} Spread;

enum { SPREAD_SAMPLES = 1024 };

/* Of SPREAD_SAMPLES scores at most. The spread is at least `least_spread`. */
Spread spread_of(const float *scores, size_t count, float least_spread);

#endif
