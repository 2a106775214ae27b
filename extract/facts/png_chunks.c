/* The chunks of a PNG file. */
#include "extract/facts/parsers.h"

#include <ctype.h>
#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>

enum { SIGNATURE_SIZE = 8, CHUNK_OVERHEAD = 12, MOST_INFLATED = 16 << 20, PALETTE = 3 };

/* In hundred-thousandths: sRGB's gamma, and the x of its green. */
enum { SRGB_GAMMA = 45455, SRGB_GREEN_X = 30000, COLOUR_TOLERANCE = 500 };

typedef struct {
    Inspection *inspection;
    size_t room; /* for inflating, over all chunks */
    bool has_exif;
} PngReader;

static Span packet_span(const Packet *packet) {
    return packet->size > 0 ? (Span){(const uint8_t *)packet->bytes, packet->size} : span_of_text("");
}

/* The caller frees the bytes. If it cannot all be had, the file counts as unlisted. */
static Packet inflate_all(PngReader *reader, Span compressed) {
    Packet plain = {0};
    z_stream stream = {.next_in = compressed.bytes, .avail_in = (uInt)compressed.size};
    int code = inflateInit(&stream);
    while (code == Z_OK && plain.size < reader->room) {
        uint8_t buffer[4096];
        stream.next_out = buffer;
        stream.avail_out = sizeof buffer;
        code = inflate(&stream, Z_NO_FLUSH);
        packet_append(&plain, buffer, sizeof buffer - stream.avail_out);
        code = plain.is_short ? Z_MEM_ERROR : code;
    }
    inflateEnd(&stream);
    reader->room -= plain.size < reader->room ? plain.size : reader->room;
    reader->inspection->facts.is_short |= code == Z_MEM_ERROR;
    reader->inspection->facts.is_unlisted |= code != Z_STREAM_END;
    return plain;
}

/* ImageMagick's way to carry another format's block: its name, its length, and then hexadecimal digits. */
static void parse_raw_profile(PngReader *reader, Span name, Span text) {
    Packet block = {0};
    int line = 0;
    char digits[3] = {0};
    for (size_t i = 0, count = 0; i < text.size; i++) {
        line += text.bytes[i] == '\n';
        if (line >= 3 && isxdigit(text.bytes[i])) {
            digits[count++ % 2] = (char)text.bytes[i];
            packet_append(&block, &(uint8_t){(uint8_t)strtol(digits, NULL, 16)}, count % 2 == 0);
        }
    }
    Span bytes = packet_span(&block);
    if (span_is_listed(name, "exif APP1")) {
        reader->has_exif = true;
        parse_exif(bytes, reader->inspection);
    } else if (span_is_listed(name, "xmp")) {
        parse_xmp(bytes, reader->inspection);
    } else if (span_is_listed(name, "iptc 8bim")) {
        (span_begins_with(bytes, "8BIM") ? parse_photoshop_resources : parse_iptc)(bytes, reader->inspection);
    } else {
        add_unknown_block(reader->inspection, name, text);
    }
    reader->inspection->facts.is_short |= block.is_short;
    free(block.bytes);
}

static void parse_text(PngReader *reader, Span keyword, Span text) {
    static const char raw_profile[] = "Raw profile type ";
    Inspection *inspection = reader->inspection;
    char key[96];
    snprintf(key, sizeof key, "png:%.*s", (int)keyword.size, (const char *)keyword.bytes);
    if (span_is_listed(keyword, "XML:com.adobe.xmp")) {
        parse_xmp(text, inspection);
    } else if (span_begins_with(keyword, raw_profile)) {
        parse_raw_profile(reader, span_from(keyword, strlen(raw_profile)), text);
    } else if (span_is_listed(keyword, "Comment comment")) {
        parse_comment(text, inspection);
    } else if (span_begins_with(keyword, "Creation Time")) {
        facts_add_tag(&inspection->facts, TAG_DATE, key, text);
    } else if (!span_is_listed(keyword, "Software date:create date:modify date:timestamp jpeg:colorspace "
                                        "jpeg:sampling-factor tiff:alpha tiff:endian tiff:photometric "
                                        "tiff:rows-per-strip tiff:software") &&
               !span_begins_with(keyword, "icc:")) {
        facts_add_tag(&inspection->facts, TAG_CAPTION, key, text);
    }
}

/* ImageMagick repeats the EXIF tags as text. So those are read in a pass of their own, if there is no EXIF.
 */
static void parse_text_chunk(PngReader *reader, Span type, Span body, bool is_exif_pass) {
    Span keyword = span_text(span_part(body, 0, 80));
    Span text = span_from(body, keyword.size + 1);
    if (span_begins_with(keyword, "exif:") != is_exif_pass) {
        return;
    }
    bool is_compressed = span_is_listed(type, "zTXt");
    if (span_is_listed(type, "iTXt")) {
        is_compressed = span_big_endian(text, 0, 1) != 0;
        text = span_from(text, 2);
        text = span_from(text, span_text(text).size + 1); /* the language */
        text = span_from(text, span_text(text).size + 1); /* the keyword in that language */
    } else if (is_compressed) {
        text = span_from(text, 1);
    }
    Packet plain = is_compressed ? inflate_all(reader, text) : (Packet){0};
    parse_text(reader, keyword, is_compressed ? packet_span(&plain) : text);
    free(plain.bytes);
}

static bool is_other_colour_space(Span type, Span body) {
    int64_t gamma = (int64_t)span_big_endian(body, 0, 4);
    int64_t green_x = (int64_t)span_big_endian(body, 16, 4);
    return span_is_listed(type, "gAMA")   ? llabs(gamma - SRGB_GAMMA) > COLOUR_TOLERANCE
           : span_is_listed(type, "cHRM") ? llabs(green_x - SRGB_GREEN_X) > COLOUR_TOLERANCE
                                          : span_big_endian(body, 0, 2) != 0x010d;
}

static void parse_chunk(PngReader *reader, Span type, Span body) {
    Inspection *inspection = reader->inspection;
    if (span_is_listed(type, "IHDR")) {
        inspection->facts.coding = span_big_endian(body, 9, 1) == PALETTE ? CODING_LOSSY : CODING_LOSSLESS;
    } else if (span_is_listed(type, "eXIf")) {
        reader->has_exif = true;
        parse_exif(body, inspection);
    } else if (span_is_listed(type, "iCCP")) {
        Packet profile = inflate_all(reader, span_from(body, span_text(body).size + 2));
        parse_profile_part(packet_span(&profile), inspection);
        free(profile.bytes);
    } else if (span_is_listed(type, "acTL")) {
        /* The picture that other readers show may be none of the frames, so even one frame is a second. */
        uint64_t frames = span_big_endian(body, 0, 4) % INT32_MAX;
        inspection->facts.frames = frames > 2 ? (int)frames : 2;
    } else if (span_is_listed(type, "gAMA cHRM cICP")) {
        char key[8];
        snprintf(key, sizeof key, "%.4s", (const char *)type.bytes);
        facts_add_tag(&inspection->facts, TAG_PROFILE, key,
                      span_part(body, 0, is_other_colour_space(type, body) ? body.size : 0));
    } else if (!span_is_listed(type, "IDAT PLTE tRNS IEND sRGB sBIT bKGD pHYs tIME hIST sPLT fcTL fdAT iDOT "
                                     "vpAg caNv oFFs orNT")) {
        add_unknown_block(inspection, type, body);
    }
}

/* Returns what follows the last chunk. */
static Span walk_chunks(PngReader *reader, Span file, bool is_exif_pass) {
    Span rest = span_from(file, SIGNATURE_SIZE);
    for (bool has_ended = false; !has_ended && rest.size >= CHUNK_OVERHEAD;) {
        Span type = span_part(rest, 4, 4);
        Span body = span_part(rest, 8, span_big_endian(rest, 0, 4));
        if (span_is_listed(type, "tEXt zTXt iTXt")) {
            parse_text_chunk(reader, type, body, is_exif_pass);
        } else if (!is_exif_pass) {
            parse_chunk(reader, type, body);
        }
        has_ended = span_is_listed(type, "IEND");
        rest = span_from(rest, body.size + CHUNK_OVERHEAD);
    }
    return rest;
}

void parse_png(Span file, Inspection *inspection) {
    PngReader reader = {inspection, MOST_INFLATED, false};
    parse_trailer(walk_chunks(&reader, file, false), inspection);
    if (!reader.has_exif) {
        walk_chunks(&reader, file, true);
    }
}
