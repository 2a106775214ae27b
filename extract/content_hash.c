#include "extract/content_hash.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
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

GyreStatus content_hash_check_file(const char *path, uint64_t limit, const ContentHash *expected,
                                   bool *matches, GyreError *error) {
    *matches = false;
    uint8_t *buffer = malloc(BUFFER_SIZE);
    XXH3_state_t *state = XXH3_createState();
    GyreStatus status = buffer != NULL && state != NULL ? GYRE_OK : FAIL_MEMORY(error);
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY | O_NOFOLLOW);
    struct stat facts;
    if (status == GYRE_OK && descriptor >= 0 && fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode) &&
        hash_stream(descriptor, limit, buffer, state)) {
        ContentHash found = canonical_form(XXH3_128bits_digest(state));
        *matches = content_hashes_are_equal(&found, expected);
    }
    if (descriptor >= 0) {
        close(descriptor);
    }
    XXH3_freeState(state);
    free(buffer);
    return status;
}
