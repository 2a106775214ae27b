/* The blocks of WebP, GIF, BMP and Photoshop files. */
#include "extract/facts/parsers.h"

#include <stdlib.h>

static uint64_t little_endian(Span span, uint64_t offset, int size) {
    return span_number(span, offset, size, false);
}

void parse_webp(Span file, Inspection *inspection) {
    uint64_t end = 8 + little_endian(file, 4, 4);
    for (Span rest = span_from(span_part(file, 0, end), 12); rest.size >= 8;) {
        Span type = span_part(rest, 0, 4);
        Span body = span_part(rest, 8, little_endian(rest, 4, 4));
        if (span_begins_with(type, "VP8 ")) {
            inspection->facts.coding = CODING_LOSSY;
            parse_vp8_frame(body, inspection);
        } else if (span_is_listed(type, "ANMF")) {
            inspection->facts.coding = CODING_LOSSY;
        } else if (span_is_listed(type, "EXIF")) {
            parse_exif(body, inspection);
        } else if (span_begins_with(type, "XMP ")) {
            parse_xmp(body, inspection);
        } else if (span_is_listed(type, "ICCP")) {
            parse_profile_part(body, inspection);
        } else if (!span_is_listed(type, "VP8L VP8X ALPH ANIM")) {
            add_unknown_block(inspection, type, body);
        }
        rest = span_from(rest, 8 + body.size + body.size % 2);
    }
    parse_trailer(span_from(file, end), inspection);
}

static size_t gif_palette_size(uint64_t flags) {
    return (flags & 0x80) != 0 ? (size_t)6 << (flags & 7) : 0;
}

/* Of a run of blocks that each begin with their size, and end with an empty one. */
static size_t gif_run_size(Span run) {
    size_t size = 0;
    while (size < run.size && run.bytes[size] != 0) {
        size += 1 + (size_t)run.bytes[size];
    }
    return size + 1;
}

void parse_gif(Span file, Inspection *inspection) {
    enum { IMAGE = 0x2c, EXTENSION = 0x21, END = 0x3b, GRAPHIC_CONTROL = 0xf9, COMMENT = 0xfe };
    inspection->facts.coding = CODING_LOSSY;
    Span rest = span_from(file, 13 + gif_palette_size(little_endian(file, 10, 1)));
    while (rest.size > 1 && (rest.bytes[0] == IMAGE || rest.bytes[0] == EXTENSION)) {
        bool is_image = rest.bytes[0] == IMAGE;
        int label = is_image ? GRAPHIC_CONTROL : rest.bytes[1];
        rest = span_from(rest, is_image ? 11 + gif_palette_size(little_endian(rest, 9, 1)) : 2);
        Span run = span_part(rest, 0, gif_run_size(rest));
        Span body = span_from(run, 1);
        if (label == COMMENT) {
            parse_comment(body, inspection);
        } else if (label != GRAPHIC_CONTROL && !span_begins_with(body, "NETSCAPE2.0") &&
                   !span_begins_with(body, "ImageMagick")) {
            add_unknown_block(inspection, span_of_text("extension"), run);
        }
        rest = span_from(rest, run.size);
    }
    parse_trailer(span_from(rest, little_endian(rest, 0, 1) == END), inspection);
}

void parse_bmp(Span file, Inspection *inspection) {
    enum { FILE_HEADER = 14, HEADER_WITH_PROFILE = 124 };
    if (little_endian(file, FILE_HEADER, 4) >= HEADER_WITH_PROFILE) {
        parse_profile_part(span_part(file, FILE_HEADER + little_endian(file, FILE_HEADER + 112, 4),
                                     little_endian(file, FILE_HEADER + 116, 4)),
                           inspection);
    }
    uint64_t size = little_endian(file, 2, 4);
    parse_trailer(span_from(file, size > FILE_HEADER ? size : file.size), inspection);
}

static void parse_photoshop_resource(unsigned number, Span body, Inspection *inspection) {
    enum { IPTC = 1028, PROFILE = 1039, EXIF = 1058, XMP = 1060, FIRST_PATH = 2000, LAST_PATH = 2997 };
    Parser *parse = number == IPTC      ? parse_iptc
                    : number == PROFILE ? parse_profile_part
                    : number == EXIF    ? parse_exif
                    : number == XMP     ? parse_xmp
                                        : NULL;
    /* The others hold print settings, previews and the state of the editor. */
    if (parse != NULL) {
        parse(body, inspection);
    } else if (number >= FIRST_PATH && number <= LAST_PATH) {
        add_unknown_block(inspection, span_of_text("path"), body);
    }
}

void parse_photoshop_resources(Span rest, Inspection *inspection) {
    while (span_begins_with(rest, "8BIM")) {
        unsigned number = (unsigned)span_big_endian(rest, 4, 2);
        rest = span_from(rest, 6 + (span_big_endian(rest, 6, 1) + 2) / 2 * 2);
        Span body = span_part(rest, 4, span_big_endian(rest, 0, 4));
        parse_photoshop_resource(number, body, inspection);
        rest = span_from(rest, 4 + body.size + body.size % 2);
    }
    add_unknown_block(inspection, span_of_text("photoshop"), rest);
}

void parse_psd(Span file, Inspection *inspection) {
    int length_size = span_big_endian(file, 4, 2) == 2 ? 8 : 4;
    Span rest = span_from(file, 30 + span_big_endian(file, 26, 4));
    Span resources = span_part(rest, 4, span_big_endian(rest, 0, 4));
    parse_photoshop_resources(resources, inspection);
    inspection->facts.bit_depth = (int)span_big_endian(file, 22, 2);
    Span layers = span_from(rest, 4 + resources.size);
    if (span_big_endian(layers, 0, length_size) > 0) {
        inspection->facts.layers = abs((int16_t)span_big_endian(layers, 2 * (uint64_t)length_size, 2));
    }
    /* Masks, channels and the layers of deep files lie in further blocks. */
    inspection->facts.is_unlisted = true;
}

void parse_iptc(Span rest, Inspection *inspection) {
    enum { MARK = 0x1c, APPLICATION = 2, URGENCY = 10, FIRST_DATE = 55, LAST_DATE = 63 };
    enum { PROGRAM = 65, PROGRAM_VERSION = 70, FIRST_PLACE = 90, LAST_PLACE = 101 };
    while (rest.size >= 5 && rest.bytes[0] == MARK && rest.bytes[3] < 0x80) {
        int number = rest.bytes[2];
        Span value = span_part(rest, 5, span_big_endian(rest, 3, 2));
        TagKind kind = number == URGENCY                               ? TAG_RATING
                       : number >= FIRST_DATE && number <= LAST_DATE   ? TAG_DATE
                       : number >= FIRST_PLACE && number <= LAST_PLACE ? TAG_PLACE
                                                                       : TAG_CAPTION;
        if (rest.bytes[1] == APPLICATION && number != 0 && number != PROGRAM && number != PROGRAM_VERSION) {
            char key[16];
            snprintf(key, sizeof key, "iptc:%d", number);
            facts_add_tag(&inspection->facts, kind, key, value);
        }
        rest = span_from(rest, 5 + value.size);
    }
    add_unknown_block(inspection, span_of_text("iptc"), rest);
}
