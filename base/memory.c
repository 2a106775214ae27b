#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { VECTOR_ALIGNMENT = 64, HUGE_PAGE = 2 << 20, FIRST_CAPACITY = 16 };

static void *allocate(size_t count, size_t item_size, size_t alignment) {
    size_t bytes;
    void *items = NULL;
    if (__builtin_mul_overflow(count, item_size, &bytes) ||
        posix_memalign(&items, alignment, bytes > 0 ? bytes : 1) != 0) {
        return NULL;
    }
    return items;
}

void *array_new(size_t count, size_t item_size) {
    return allocate(count, item_size, VECTOR_ALIGNMENT);
}

void *array_new_large(size_t count, size_t item_size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, item_size, &bytes)) {
        return NULL;
    }
    size_t pages = bytes / HUGE_PAGE + 1;
    void *items = allocate(pages, HUGE_PAGE, HUGE_PAGE);
    if (items != NULL) {
        madvise(items, pages * HUGE_PAGE, MADV_HUGEPAGE);
    }
    return items;
}

void *array_new_zeroed(size_t count, size_t item_size) {
    return calloc(count > 0 ? count : 1, item_size);
}

void *array_copy(const void *items, size_t count, size_t item_size) {
    void *copy = array_new(count, item_size);
    if (copy != NULL && count > 0) {
        memcpy(copy, items, count * item_size);
    }
    return copy;
}

bool array_reserve(void *address, size_t *capacity, size_t needed, size_t item_size) {
    if (needed <= *capacity) {
        return true;
    }

    size_t grown = *capacity + *capacity / 2 + FIRST_CAPACITY;
    grown = grown > needed ? grown : needed;
    void *items;
    memcpy(&items, address, sizeof items);
    items = reallocarray(items, grown, item_size);
    if (items == NULL) {
        return false;
    }
    memcpy(address, &items, sizeof items);
    *capacity = grown;
    return true;
}

void array_sort(void *items, size_t count, size_t item_size, int (*compare)(const void *, const void *)) {
    if (count > 1) {
        qsort(items, count, item_size, compare);
    }
}
