#include "base/text.h"

#include "base/error.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_SIZE = 1 << 16 };

typedef enum { ENCODING_BYTES, ENCODING_UTF16_LITTLE, ENCODING_UTF16_BIG } Encoding;

static Encoding recognise(const uint8_t *bytes, size_t size) {
    if (size < 2 || size % 2 != 0) {
        return ENCODING_BYTES;
    }
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] != 0 && bytes[1] == 0)) {
        return ENCODING_UTF16_LITTLE;
    }
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (bytes[0] == 0 && bytes[1] != 0)) {
        return ENCODING_UTF16_BIG;
    }
    return ENCODING_BYTES;
}

static char *put_utf8(char *out, uint32_t character) {
    int following = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    *out++ = (char)(leads[following] | character >> 6 * following);
    while (following-- > 0) {
        *out++ = (char)(0x80 | (character >> 6 * following & 0x3f));
    }
    return out;
}

static size_t from_utf16(const uint8_t *bytes, size_t size, int high_byte, char *out) {
    char *end = out;
    uint32_t pending = 0;
    for (size_t i = 0; i < size; i += 2) {
        uint32_t unit = (uint32_t)bytes[i + high_byte] << 8 | bytes[i + 1 - high_byte];
        if (unit >> 10 == 0xdc00 >> 10 && pending != 0) {
            /* Takes back the replacement character that stood for the first half. */
            end = put_utf8(end - 3, 0x10000 + ((pending & 0x3ff) << 10 | (unit & 0x3ff)));
        } else {
            end = put_utf8(end, unit >> 11 == 0xd800 >> 11 ? 0xfffd : unit);
        }
        pending = unit >> 10 == 0xd800 >> 10 ? unit : 0;
    }
    return (size_t)(end - out);
}

/* Marks also turn up inside, where files were joined; 0x1a is how DOS ended a file. */
static size_t normalise(char *bytes, size_t size) {
    size -= size > 0 && bytes[size - 1] == 0x1a;
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] == '\r') {
            size_t run = i + 1 < size && bytes[i + 1] == '\r' && i + 2 < size && bytes[i + 2] == '\n' ? 2 : 1;
            i += i + run < size && bytes[i + run] == '\n' ? run : 0;
            bytes[kept++] = '\n';
        } else if (bytes[i] == '\xef' && size - i >= 3 && memcmp(bytes + i, "\xef\xbb\xbf", 3) == 0) {
            i += 2;
        } else {
            bytes[kept++] = bytes[i];
        }
    }
    return kept;
}

GyreStatus text_decode(const void *bytes, size_t size, Text *text, GyreError *error) {
    Encoding encoding = recognise(bytes, size);
    *text = (Text){malloc((encoding == ENCODING_BYTES ? size : size / 2 * 3) + 1), size};
    if (text->bytes == NULL) {
        return FAIL_MEMORY(error);
    }
    if (encoding != ENCODING_BYTES) {
        text->size = from_utf16(bytes, size, encoding == ENCODING_UTF16_LITTLE, text->bytes);
    } else if (size > 0) {
        memcpy(text->bytes, bytes, size);
    }
    text->size = normalise(text->bytes, text->size);
    text->bytes[text->size] = '\0';
    if (strlen(text->bytes) != text->size) {
        free(text->bytes);
        *text = (Text){0};
        return FAIL(error, GYRE_ERROR_FORMAT,
                    "it is not text; save it as plain text or CSV, in UTF-8 or UTF-16");
    }
    return GYRE_OK;
}

static GyreStatus read_all(int descriptor, size_t most_mebibytes, Text *raw, GyreError *error) {
    struct stat facts;
    size_t limit = most_mebibytes << 20;
    size_t capacity = 0;
    bool too_large =
        fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode) && (size_t)facts.st_size > limit;
    while (!too_large) {
        if (!array_reserve(&raw->bytes, &capacity, raw->size + READ_SIZE, 1)) {
            return FAIL_MEMORY(error);
        }
        ssize_t got = read(descriptor, raw->bytes + raw->size, READ_SIZE);
        if (got <= 0) {
            return got == 0 ? GYRE_OK : FAIL(error, GYRE_ERROR_IO, "%s; name a text file", strerror(errno));
        }
        raw->size += (size_t)got;
        too_large = raw->size > limit;
    }
    return FAIL(error, GYRE_ERROR_LIMIT, "it is over the limit of %zu MiB; make it smaller", most_mebibytes);
}

GyreStatus text_read(const char *path, size_t most_mebibytes, Text *text, GyreError *error) {
    *text = (Text){0};
    bool is_input = strcmp(path, "-") == 0;
    int descriptor = is_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return FAIL(error, GYRE_ERROR_IO, "%s; check the path and its permissions", strerror(errno));
    }
    Text raw = {0};
    GyreStatus status = read_all(descriptor, most_mebibytes, &raw, error);
    if (!is_input) {
        close(descriptor);
    }
    if (status == GYRE_OK) {
        status = text_decode(raw.bytes, raw.size, text, error);
    }
    free(raw.bytes);
    return status;
}

int utf8_decode(const char *bytes, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t lead = (uint8_t)bytes[0];
    int length = lead < 0x80 ? 1 : lead < 0xc0 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf8 ? 4 : 0;
    *character = length <= 1 ? lead : lead & (0x7fU >> length);
    for (int i = 1; i < length; i++) {
        if (((uint8_t)bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
        *character = *character << 6 | ((uint8_t)bytes[i] & 0x3f);
    }
    bool is_valid = *character >= least[length] && *character <= 0x10ffff && *character >> 11 != 0xd800 >> 11;
    return is_valid ? length : 0;
}
