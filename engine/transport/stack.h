/* A caller's histogram, checked, sorted and stacked into whole levels. */
#ifndef GYRE_TRANSPORT_STACK_H
#define GYRE_TRANSPORT_STACK_H

#include "engine/transport/problem.h"

#include <gyre/transport.h>

/* A zeroed one is empty, and a used one keeps its memory for the next histogram. */
typedef struct {
    Side side; /* only the atoms that have mass */
    int64_t total;
    bool is_whole;     /* the levels are the caller's own numbers; otherwise the total is REAL_TOTAL */
    uint32_t *origins; /* each atom's place in the caller's arrays */

    void *memory;
    size_t capacity;
} Stack;

#define REAL_TOTAL (INT64_C(1) << 60)

/* `name` is what a failure's message calls the histogram. */
GyreStatus stack_build(Stack *stack, const GyreHistogram *histogram, const char *name, double period,
                       GyreError *error);
void stack_free(Stack *stack);

/* Its side with another total: exactly if that is a multiple of its own, else rounded. If the levels change
 * they go to `room`, which holds count + 1 + LEVEL_PADDING of them. */
Side stack_scale(const Stack *stack, int64_t total, int64_t *room);

/* In [0, period). */
static inline double wrap_position(double position, double period) {
    if (position >= 0 && position < period) {
        return position;
    }
    double wrapped = fmod(position, period) + (position < 0 ? period : 0);
    return wrapped < period ? wrapped : 0;
}

static inline double histogram_position(const GyreHistogram *histogram, size_t atom, double period) {
    return histogram->positions != NULL ? wrap_position(histogram->positions[atom], period)
                                        : (double)atom * period / (double)histogram->count;
}

#endif
