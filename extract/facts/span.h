/* Part of a file's bytes. Reading past its end gives zeros or an empty span, so a parser cannot leave it. */
#ifndef GYRE_EXTRACT_FACTS_SPAN_H
#define GYRE_EXTRACT_FACTS_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const uint8_t *bytes;
    size_t size;
} Span;

static inline Span span_of_text(const char *text) {
    return (Span){(const uint8_t *)text, strlen(text)};
}

static inline Span span_from(Span span, uint64_t offset) {
    return offset < span.size ? (Span){span.bytes + offset, span.size - offset} : span_of_text("");
}

static inline Span span_part(Span span, uint64_t offset, uint64_t size) {
    span = span_from(span, offset);
    return (Span){span.bytes, size < span.size ? size : span.size};
}

static inline uint64_t span_number(Span span, uint64_t offset, int size, bool is_big_endian) {
    Span digits = span_part(span, offset, (uint64_t)size);
    uint64_t number = 0;
    for (int i = 0; digits.size == (size_t)size && i < size; i++) {
        number = number << 8 | digits.bytes[is_big_endian ? i : size - 1 - i];
    }
    return number;
}

static inline uint64_t span_big_endian(Span span, uint64_t offset, int size) {
    return span_number(span, offset, size, true);
}

static inline bool span_begins_with(Span span, const char *text) {
    return span.size >= strlen(text) && memcmp(span.bytes, text, strlen(text)) == 0;
}

/* Up to the first NUL. */
static inline Span span_text(Span span) {
    return (Span){span.bytes, span.size > 0 ? strnlen((const char *)span.bytes, span.size) : 0};
}

/* Whether it is one of the words of a list such as "IHDR IDAT". */
static inline bool span_is_listed(Span span, const char *list) {
    while (*list != '\0') {
        size_t length = strcspn(list, " ");
        if (length == span.size && memcmp(list, span.bytes, length) == 0) {
            return true;
        }
        list += length + (list[length] == ' ');
    }
    return false;
}

#endif
