/* The segments of a JPEG file. */
#include "extract/facts/parsers.h"

#include <xxhash.h>

enum { START_OF_SCAN = 0xda, END_OF_IMAGE = 0xd9, APP0 = 0xe0, APP15 = 0xef, COMMENT = 0xfe };

/* Enough of the first scan to tell pictures apart, and little enough for a fragment to have it. */
enum { HEAD_BYTES = 1024 };

static void parse_application_segment(int marker, Span body, Inspection *inspection) {
    Span name = span_text(span_part(body, 0, 40));
    Span rest = span_from(body, name.size + 1);
    if (span_is_listed(name, "Exif")) {
        parse_exif(body, inspection);
    } else if (span_is_listed(name, "http://ns.adobe.com/xap/1.0/")) {
        parse_xmp(rest, inspection);
    } else if (span_is_listed(name, "ICC_PROFILE")) {
        parse_profile_part(span_from(rest, 2), inspection);
    } else if (span_begins_with(name, "Photoshop 3.0")) {
        parse_photoshop_resources(rest, inspection);
    } else if (!span_is_listed(name, "JFIF JFXX Adobe Adobe_CM Ducky MPF AVI1 AROT")) {
        /* Those say how to decode. The pictures that MPF lists lie in the trailer. */
        char key[8];
        snprintf(key, sizeof key, "APP%d", marker - APP0);
        add_unknown_block(inspection, span_of_text(key), body);
    }
}

/* Passes over compressed data, in which 0xff is followed by 0 or by a restart code. */
static size_t next_marker(Span file, size_t place) {
    while (place + 1 < file.size) {
        const uint8_t *found = memchr(file.bytes + place, 0xff, file.size - 1 - place);
        if (found == NULL) {
            break;
        }
        place = (size_t)(found - file.bytes);
        if (found[1] > 1 && found[1] != 0xff && (found[1] < 0xd0 || found[1] > 0xd8)) {
            return place;
        }
        place++;
    }
    return file.size;
}

void parse_jpeg(Span file, Inspection *inspection) {
    Facts *facts = &inspection->facts;
    facts->coding = CODING_JPEG;
    for (size_t place = next_marker(file, 2); place < file.size; place = next_marker(file, place)) {
        int marker = file.bytes[place + 1];
        if (marker == END_OF_IMAGE) {
            parse_trailer(span_from(file, place + 2), inspection);
            return;
        }
        size_t length = span_big_endian(file, place + 2, 2);
        Span body = span_from(span_part(file, place + 2, length), 2);
        if (marker >= APP0 && marker <= APP15) {
            parse_application_segment(marker, body, inspection);
        } else if (marker == COMMENT) {
            parse_comment(body, inspection);
        } else if (marker == START_OF_SCAN && facts->head_hash == 0) {
            Span head = span_part(file, place, HEAD_BYTES);
            facts->head_hash = XXH3_64bits(head.bytes, head.size);
        }
        place += 2 + length;
    }
    /* It has no end. A recovered file may be filled up with zeros, which decode without complaint. */
    facts->is_damaged = true;
}
