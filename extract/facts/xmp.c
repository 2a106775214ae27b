/* XMP packets. Each value becomes a tag under the name of the property that it lies in. */
#include "base/memory.h"
#include "extract/facts/parsers.h"

#include <expat.h>
#include <stdlib.h>

/* The parser writes a name as its namespace, this, and its local part. */
enum { SEPARATOR = '|' };

/* The first rule that fits a property decides. */
static const struct {
    const char *space; /* a part of the namespace */
    const char *names; /* NULL for all */
    int kind;          /* -1 for bookkeeping */
} RULES[] = {
    {"/xap/1.0/mm/", NULL, -1},
    {"/xap/1.0/", "Rating Label", TAG_RATING},
    {"/xap/1.0/", "CreatorTool ModifyDate MetadataDate Thumbnails", -1},
    {"/xap/1.0/rights/", NULL, TAG_CAPTION},
    {"/xmp/note/", NULL, -1},
    {"/tiff/1.0/",
     "Orientation XResolution YResolution ResolutionUnit ImageWidth ImageLength BitsPerSample Compression "
     "PhotometricInterpretation SamplesPerPixel PlanarConfiguration YCbCrPositioning YCbCrSubSampling "
     "Software DateTime NativeDigest",
     -1},
    {"/exif/1.0/", "PixelXDimension PixelYDimension ColorSpace ExifVersion FlashpixVersion NativeDigest", -1},
    {"/exif/1.0/", "GPSLatitude GPSLongitude GPSAltitude", TAG_PLACE},
    {"/exif/1.0/", "UserComment", TAG_CAPTION},
    {"/exif/1.0/", NULL, TAG_CAMERA},
    {"/photoshop/1.0/", "ColorMode ICCProfile LegacyIPTCDigest DocumentAncestors", -1},
    {"/photoshop/1.0/", "City State Country", TAG_PLACE},
    {"/photoshop/1.0/", NULL, TAG_CAPTION},
    {"www.gimp.org/xmp", NULL, -1},
    {"/dc/elements/", "format", -1},
    {"/dc/elements/", NULL, TAG_CAPTION},
    {"/lightroom/", NULL, TAG_CAPTION},
    {"/regions/", NULL, TAG_CAPTION},
    {"iptc.org/", NULL, TAG_CAPTION},
};

typedef struct {
    Inspection *inspection;
    XML_Parser parser;
    int depth;
    int property_depth; /* 0 outside any property */
    char property[256];
    Packet text;
} XmpReader;

static const char *local_part(const char *name) {
    const char *separator = strrchr(name, SEPARATOR);
    return separator != NULL ? separator + 1 : name;
}

static bool is_syntax(const char *name) {
    return strstr(name, "22-rdf-syntax-ns#") != NULL || strstr(name, "adobe:ns:meta/") != NULL ||
           strstr(name, "/XML/1998/namespace") != NULL || strcmp(name, "about") == 0;
}

static void add_value(XmpReader *reader, const char *property, Span value) {
    Span name = span_of_text(local_part(property));
    int kind = TAG_OTHER;
    for (size_t i = COUNT_OF(RULES); i-- > 0;) {
        if (strstr(property, RULES[i].space) != NULL &&
            (RULES[i].names == NULL || span_is_listed(name, RULES[i].names))) {
            kind = RULES[i].kind;
        }
    }
    if (span_is_listed(name, "DateTimeOriginal DateCreated")) {
        parse_capture_time(value, reader->inspection);
    } else if (kind >= 0) {
        char key[sizeof reader->property + 8];
        snprintf(key, sizeof key, "xmp:%s", local_part(property));
        facts_add_tag(&reader->inspection->facts,
                      span_is_listed(name, "CreateDate") ? TAG_DATE : (TagKind)kind, key, value);
    }
}

static void take_text(XmpReader *reader) {
    if (reader->property_depth > 0 && reader->text.size > 0) {
        add_value(reader, reader->property, (Span){(const uint8_t *)reader->text.bytes, reader->text.size});
    }
    reader->text.size = 0;
}

static void on_start(void *user, const char *name, const char **attributes) {
    XmpReader *reader = user;
    take_text(reader);
    reader->depth++;
    if (reader->property_depth == 0 && !is_syntax(name)) {
        reader->property_depth = reader->depth;
        snprintf(reader->property, sizeof reader->property, "%s", name);
    }
    for (; attributes[0] != NULL; attributes += 2) {
        if (!is_syntax(attributes[0]) || strcmp(local_part(attributes[0]), "resource") == 0) {
            add_value(reader, reader->property_depth > 0 ? reader->property : attributes[0],
                      span_of_text(attributes[1]));
        }
    }
}

static void on_end(void *user, const char *name) {
    (void)name;
    XmpReader *reader = user;
    take_text(reader);
    reader->property_depth = reader->property_depth == reader->depth ? 0 : reader->property_depth;
    /* Padding follows the root, and need not be XML. */
    if (--reader->depth == 0) {
        XML_StopParser(reader->parser, XML_TRUE);
    }
}

static void on_text(void *user, const char *text, int length) {
    packet_append(&((XmpReader *)user)->text, text, (size_t)length);
}

/* XMP has no document type, and one could define entities that expand without end. */
static void on_document_type(void *user, const char *name, const char *system, const char *public,
                             int has_subset) {
    (void)name;
    (void)system;
    (void)public;
    (void)has_subset;
    XML_StopParser(((XmpReader *)user)->parser, XML_FALSE);
}

void parse_xmp(Span bytes, Inspection *inspection) {
    if (bytes.size == 0) {
        return;
    }
    XmpReader reader = {.inspection = inspection, .parser = XML_ParserCreateNS(NULL, SEPARATOR)};
    if (reader.parser == NULL) {
        inspection->facts.is_short = true;
        return;
    }
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader.parser, on_text);
    XML_SetStartDoctypeDeclHandler(reader.parser, on_document_type);
    if (XML_Parse(reader.parser, (const char *)bytes.bytes, (int)bytes.size, XML_TRUE) == XML_STATUS_ERROR) {
        facts_add_tag(&inspection->facts, TAG_OTHER, "xmp", bytes);
    }
    inspection->facts.is_short |=
        reader.text.is_short || XML_GetErrorCode(reader.parser) == XML_ERROR_NO_MEMORY;
    XML_ParserFree(reader.parser);
    free(reader.text.bytes);
}
