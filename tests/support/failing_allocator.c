/* For LD_PRELOAD: the allocation numbered FAIL_AT fails. Without that variable, the number of them is printed
 * at the end. Counting starts when the program tunes the allocator, after the libraries have set themselves
 * up. */
#include <errno.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name): glibc's own
 * names. */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static atomic_long counted;
static long fail_at = -1;

int mallopt(int parameter, int value) {
    const char *wanted = getenv("FAIL_AT");
    fail_at = wanted != NULL ? strtol(wanted, NULL, 10) : 0;
    return parameter != 0 && value != 0;
}

static bool fails(void) {
    if (fail_at < 0 || ++counted != fail_at) {
        return false;
    }
    errno = ENOMEM;
    return true;
}

void *malloc(size_t size) {
    return fails() ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size) {
    return fails() ? NULL : __libc_calloc(count, size);
}

void *realloc(void *old, size_t size) {
    return fails() ? NULL : __libc_realloc(old, size);
}

int posix_memalign(void **result, size_t alignment, size_t size) {
    *result = fails() ? NULL : __libc_memalign(alignment, size);
    return *result != NULL ? 0 : ENOMEM;
}
/* NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */

__attribute__((destructor)) static void report(void) {
    if (fail_at == 0) {
        fprintf(stderr, "allocations: %ld\n", (long)counted);
    }
}
