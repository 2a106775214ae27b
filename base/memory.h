#ifndef GYRE_BASE_MEMORY_H
#define GYRE_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

/* Room for `count` items, aligned for any vector level, or NULL. A count of 0 is no failure. Release with
 * free. */
void *array_new(size_t count, size_t item_size);

/* As array_new, for many megabytes that will all be used. Huge pages take far fewer faults to bring in. */
void *array_new_large(size_t count, size_t item_size);

/* As array_new, but zeroed and with malloc's alignment. */
void *array_new_zeroed(size_t count, size_t item_size);

/* As array_new, filled from `items`. */
void *array_copy(const void *items, size_t count, size_t item_size);

/* Grows the array that `address` points to, so that it holds `needed` items. On failure it is left as it was.
 */
bool array_reserve(void *address, size_t *capacity, size_t needed, size_t item_size);

/* qsort, which may also be given the NULL of an array that never grew. */
void array_sort(void *items, size_t count, size_t item_size, int (*compare)(const void *, const void *));

/* -1, 0 or 1, for comparison functions. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
