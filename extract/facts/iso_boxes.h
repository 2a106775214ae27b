/* The boxes that HEIC and AVIF files are made of (ISO/IEC 14496-12). */
#ifndef GYRE_EXTRACT_FACTS_ISO_BOXES_H
#define GYRE_EXTRACT_FACTS_ISO_BOXES_H

#include "extract/facts/span.h"

/* A full box has a version and flags before its body. */
enum { BOX_HEADER = 8, FULL_BOX = 4 };

typedef struct {
    Span type, body;
} Box;

/* Takes a number off the front. */
static inline uint64_t take(Span *rest, int size) {
    uint64_t number = span_big_endian(*rest, 0, size);
    *rest = span_from(*rest, (uint64_t)size);
    return number;
}

static inline bool take_box(Span *rest, Box *box) {
    uint64_t size = span_big_endian(*rest, 0, 4);
    uint64_t header = size == 1 ? 16 : 8;
    size = size == 1 ? span_big_endian(*rest, 8, 8) : size == 0 ? rest->size : size;
    if (size < header || size > rest->size) {
        return false;
    }
    *box = (Box){span_part(*rest, 4, 4), span_part(*rest, header, size - header)};
    *rest = span_from(*rest, size);
    return true;
}

static inline Span find_box(Span rest, const char *type) {
    Box box;
    while (take_box(&rest, &box)) {
        if (span_is_listed(box.type, type)) {
            return box.body;
        }
    }
    return span_of_text("");
}

static inline int take_version(Span *body) {
    return (int)(take(body, FULL_BOX) >> 24);
}

#endif
