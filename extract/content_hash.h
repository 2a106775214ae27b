/* What an index knows a file's bytes by. */
#ifndef GYRE_EXTRACT_CONTENT_HASH_H
#define GYRE_EXTRACT_CONTENT_HASH_H

#include <gyre/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    uint8_t bytes[16];
} ContentHash;

ContentHash content_hash(const uint8_t *bytes, size_t size);

static inline bool content_hashes_are_equal(const ContentHash *a, const ContentHash *b) {
    return memcmp(a, b, sizeof *a) == 0;
}

/* These read up to `limit` bytes of an ordinary file, a little at a time, and fail only for want of memory.
 * The first goes on from where the descriptor stands. */
GyreStatus content_hash_read(int descriptor, uint64_t limit, ContentHash *hash, bool *is_read,
                             GyreError *error);
GyreStatus content_hash_file(const char *path, uint64_t limit, ContentHash *hash, bool *is_read,
                             GyreError *error);

/* Likewise. `*matches` is false too if it cannot be read. */
GyreStatus content_hash_check_file(const char *path, uint64_t limit, const ContentHash *expected,
                                   bool *matches, GyreError *error);

/* In hexadecimal. */
typedef struct {
    char text[2 * sizeof(ContentHash) + 1];
} ContentName;

ContentName content_hash_name(const ContentHash *hash);
bool content_hash_parse(const char *name, ContentHash *hash);

#endif
