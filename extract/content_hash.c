#include "extract/content_hash.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

enum { BUFFER_SIZE = 1 << 18 };

static ContentHash canonical_form(XXH128_hash_t number) {
    XXH128_canonical_t canonical;
    XXH128_canonicalFromHash(&canonical, number);
    ContentHash hash;
    memcpy(hash.bytes, canonical.digest, sizeof hash.bytes);
    return hash;
}

ContentHash content_hash(const uint8_t *bytes, size_t size) {
    return canonical_form(XXH3_128bits(bytes, size));
}

static bool hash_stream(int descriptor, uint64_t limit, uint8_t *buffer, XXH3_state_t *state) {
    XXH3_128bits_reset(state);
    while (limit > 0) {
        ssize_t got = read(descriptor, buffer, limit < BUFFER_SIZE ? (size_t)limit : BUFFER_SIZE);
        if (got > 0) {
            XXH3_128bits_update(state, buffer, (size_t)got);
            limit -= (uint64_t)got;
        } else if (got == 0 || errno != EINTR) {
            return got == 0;
        }
    }
    return true;
}

GyreStatus content_hash_read(int descriptor, uint64_t limit, ContentHash *hash, bool *is_read,
                             GyreError *error) {
    uint8_t *buffer = malloc(BUFFER_SIZE);
    XXH3_state_t *state = XXH3_createState();
    GyreStatus status = buffer != NULL && state != NULL ? GYRE_OK : FAIL_MEMORY(error);
    struct stat facts;
    *is_read = status == GYRE_OK && descriptor >= 0 && fstat(descriptor, &facts) == 0 &&
               S_ISREG(facts.st_mode) && hash_stream(descriptor, limit, buffer, state);
    *hash = *is_read ? canonical_form(XXH3_128bits_digest(state)) : (ContentHash){0};
    XXH3_freeState(state);
    free(buffer);
    return status;
}

GyreStatus content_hash_file(const char *path, uint64_t limit, ContentHash *hash, bool *is_read,
                             GyreError *error) {
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY | O_NOFOLLOW);
    GyreStatus status = content_hash_read(descriptor, limit, hash, is_read, error);
    if (descriptor >= 0) {
        close(descriptor);
    }
    return status;
}

GyreStatus content_hash_check_file(const char *path, uint64_t limit, const ContentHash *expected,
                                   bool *matches, GyreError *error) {
    ContentHash found;
    GyreStatus status = content_hash_file(path, limit, &found, matches, error);
    *matches = *matches && content_hashes_are_equal(&found, expected);
    return status;
}

ContentName content_hash_name(const ContentHash *hash) {
    ContentName name;
    for (size_t i = 0; i < sizeof hash->bytes; i++) {
        snprintf(name.text + 2 * i, 3, "%02x", hash->bytes[i]);
    }
    return name;
}

bool content_hash_parse(const char *name, ContentHash *hash) {
    if (strlen(name) != 2 * sizeof hash->bytes || name[strspn(name, "0123456789abcdef")] != '\0') {
        return false;
    }
    for (size_t i = 0; i < sizeof hash->bytes; i++) {
        hash->bytes[i] = (uint8_t)strtoul((char[]){name[2 * i], name[2 * i + 1], '\0'}, NULL, 16);
    }
    return true;
}
