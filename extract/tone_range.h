/* Which values of 16-bit or floating-point data to show as black and as white. */
#ifndef GYRE_EXTRACT_TONE_RANGE_H
#define GYRE_EXTRACT_TONE_RANGE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    float black, white; /* black is the lower */
} ToneRange;

/* Each of `count` pixels has `stride` values, of which the first `colours` count. Those that are not finite
 * are passed over. */
ToneRange tone_range_find(const float *values, size_t count, int colours, int stride, bool is_integer);

#endif
