/* The tags of TIFF files and of EXIF data. libexif reads no TIFF file, and drops the tags that it does not
 * know, which are the very ones that must not be overlooked here. */
#include "base/memory.h"
#include "base/numbers.h"
#include "extract/facts/parsers.h"
#include "extract/facts/tiff_directory.h"

#include <limits.h>
#include <stdio.h>

enum {
    COMPRESSION = 259,
    PHOTOMETRIC = 262,
    MAKE = 271,
    STRIP_OFFSETS = 273,
    STRIP_SIZES = 279,
    MODIFY_DATE = 306,
    TILE_OFFSETS = 324,
    TILE_SIZES = 325,
    SUB_IMAGES = 330,
    XMP = 700,
    CFA_PATTERN = 33422,
    IPTC = 33723,
    PHOTOSHOP = 34377,
    EXIF_DIRECTORY = 34665,
    PROFILE = 34675,
    GPS_DIRECTORY = 34853,
    CAPTURE_TIME = 36867,
    DIGITISED_TIME = 36868,
    MAKER_NOTE = 37500,
    USER_COMMENT = 37510,
    LAYERS = 37724,
    PIXELS_ACROSS = 40962,
    PIXELS_DOWN = 40963,
    INTEROP_DIRECTORY = 40965,
    DNG_VERSION = 50706
};

enum { MOST_NUMBERS = 8, MOST_SUB_IMAGES = 16 };

/* A few stray bytes after the last value are padding, or a directory that was rewritten. */
enum { HARMLESS_TAIL = 1024 };

typedef struct {
    unsigned first, last;
} TagRange;

/* How the pixels are laid out, and which program wrote them when: nothing that anyone would miss. */
static const TagRange BOOKKEEPING[] = {{11, 11},       {254, 266},     {269, 269},     {273, 284},
                                       {290, 305},     {316, 347},     {512, 532},     {18248, 18248},
                                       {20624, 20754}, {36864, 36864}, {36880, 36880}, {37121, 37122},
                                       {37520, 37520}, {40960, 40963}, {59932, 59933}};

/* Any other tag is kept under its number: as the camera's in the EXIF directory, and else as "other". */
static const struct {
    TagRange range;
    TagKind kind;
    const char *key;
} NAMED[] = {{{270, 270}, TAG_CAPTION, "description"},
             {{271, 271}, TAG_CAMERA, "make"},
             {{272, 272}, TAG_CAMERA, "model"},
             {{315, 315}, TAG_CAPTION, "artist"},
             {{18246, 18246}, TAG_RATING, "stars"},
             {{18249, 18249}, TAG_RATING, NULL},
             {{33432, 33432}, TAG_CAPTION, "rights"},
             {{33434, 33434}, TAG_CAMERA, "seconds"},
             {{33437, 33437}, TAG_CAMERA, "f_number"},
             {{33550, 33550}, TAG_PLACE, NULL}, /* GeoTIFF, as are the next three */
             {{33922, 33922}, TAG_PLACE, NULL},
             {{34264, 34264}, TAG_PLACE, NULL},
             {{34735, 34737}, TAG_PLACE, NULL},
             {{34855, 34855}, TAG_CAMERA, "iso"},
             {{36881, 36882}, TAG_DATE, NULL},
             {{37380, 37380}, TAG_CAMERA, "bias"},
             {{37386, 37386}, TAG_CAMERA, "focal_mm"},
             {{37521, 37521}, TAG_DATE, "subsecond"},
             {{37522, 37522}, TAG_DATE, NULL},
             {{40091, 40095}, TAG_CAPTION, NULL}, /* from Windows */
             {{42033, 42033}, TAG_CAMERA, "serial"}};

typedef struct {
    Inspection *inspection;
    const uint8_t *end; /* of the last bytes that a directory accounts for */
} TagReader;

static bool is_within(TagRange range, unsigned tag) {
    return tag >= range.first && tag <= range.last;
}

static void account_for(TagReader *reader, Span span) {
    if (span.size > 0 && span.bytes + span.size > reader->end) {
        reader->end = span.bytes + span.size;
    }
}

/* Numbers go in as text, because writers differ in their byte order and in how they write a fraction. */
static void add_entry(Facts *facts, TagKind kind, const char *key, const TiffEntry *entry) {
    char text[MOST_NUMBERS * 24] = "";
    bool is_numeric =
        entry->type != TIFF_TEXT && entry->type != TIFF_UNDEFINED && entry->count <= MOST_NUMBERS;
    for (size_t i = 0; is_numeric && i < entry->count; i++) {
        snprintf(text + strlen(text), sizeof text - strlen(text), "%.*g ", kind == TAG_CAMERA ? 4 : 10,
                 tiff_number(entry, i));
    }
    facts_add_tag(facts, kind, key, is_numeric ? span_of_text(text) : entry->value);
}

static void add_plain_tag(Facts *facts, TagKind kind, const TiffEntry *entry) {
    char number[16];
    snprintf(number, sizeof number, "exif:%04x", entry->tag);
    const char *key = number;
    for (size_t i = 0; i < COUNT_OF(BOOKKEEPING); i++) {
        if (is_within(BOOKKEEPING[i], entry->tag)) {
            return;
        }
    }
    for (size_t i = 0; i < COUNT_OF(NAMED); i++) {
        if (is_within(NAMED[i].range, entry->tag)) {
            kind = NAMED[i].kind;
            key = NAMED[i].key != NULL ? NAMED[i].key : number;
        }
    }
    add_entry(facts, kind, key, entry);
}

static void read_place(TagReader *reader, const TiffDirectory *directory) {
    static const char *const keys[] = {NULL, "north_south", "latitude", "east_west", "longitude"};
    account_for(reader, directory->entries);
    for (size_t place = 0; place < directory->count; place++) {
        TiffEntry entry = tiff_entry(directory, place);
        char number[16];
        snprintf(number, sizeof number, "gps:%u", entry.tag);
        account_for(reader, entry.value);
        if (entry.tag != 0) {
            add_entry(&reader->inspection->facts, TAG_PLACE,
                      entry.tag < COUNT_OF(keys) ? keys[entry.tag] : number, &entry);
        }
    }
}

static void read_entry(TagReader *reader, const TiffDirectory *directory, const TiffEntry *entry,
                       TagKind kind) {
    Inspection *inspection = reader->inspection;
    TiffDirectory below = tiff_directory_at(directory, tiff_whole(entry, 0));
    switch (entry->tag) {
    case GPS_DIRECTORY:
        read_place(reader, &below);
        break;
    case INTEROP_DIRECTORY:
        /* A camera's way to say Adobe RGB. */
        if (span_begins_with(tiff_find(&below, 1).value, "R03")) {
            facts_add_tag(&inspection->facts, TAG_PROFILE, "interop", span_of_text("R03"));
        }
        break;
    case CAPTURE_TIME:
        parse_capture_time(entry->value, inspection);
        break;
    case DIGITISED_TIME:
        facts_add_tag(&inspection->facts, TAG_DATE, "digitised", entry->value);
        break;
    case MAKER_NOTE:
        /* It has offsets in it, which change whenever it is moved. */
        facts_add_tag(&inspection->facts, TAG_CAMERA, "maker_note", span_of_text("present"));
        break;
    case USER_COMMENT:
        parse_comment(span_from(entry->value, 8), inspection);
        break;
    case PIXELS_ACROSS:
    case PIXELS_DOWN:
        inspection->facts.camera_pixels =
            max_int(inspection->facts.camera_pixels, (int)min_size(tiff_whole(entry, 0), INT_MAX));
        break;
    case MODIFY_DATE:
    case EXIF_DIRECTORY:
    case XMP:
    case IPTC:
    case PHOTOSHOP:
    case PROFILE:
    case LAYERS:
        break;
    default:
        add_plain_tag(&inspection->facts, kind, entry);
    }
}

static void read_entries(TagReader *reader, const TiffDirectory *directory, TagKind kind) {
    account_for(reader, directory->entries);
    for (size_t place = 0; place < directory->count && !reader->inspection->facts.is_unlisted; place++) {
        TiffEntry entry = tiff_entry(directory, place);
        account_for(reader, entry.value);
        read_entry(reader, directory, &entry, kind);
    }
}

static void read_tags(TagReader *reader, const TiffDirectory *first) {
    TiffEntry pointer = tiff_find(first, EXIF_DIRECTORY);
    TiffDirectory exif = tiff_directory_at(first, tiff_whole(&pointer, 0));
    read_entries(reader, first, TAG_OTHER);
    read_entries(reader, &exif, TAG_CAMERA);
    /* A scanner gives no other date than this. Elsewhere it says only when the file was saved. */
    if (tiff_find(first, MAKE).count > 0 && tiff_find(&exif, CAPTURE_TIME).count == 0) {
        facts_add_tag(&reader->inspection->facts, TAG_DATE, "saved", tiff_find(first, MODIFY_DATE).value);
    }
    parse_xmp(tiff_find(first, XMP).value, reader->inspection);
    parse_iptc(tiff_find(first, IPTC).value, reader->inspection);
}

void parse_exif(Span bytes, Inspection *inspection) {
    bytes = span_begins_with(bytes, "Exif") ? span_from(bytes, 6) : bytes;
    TiffDirectory first = tiff_first_directory(bytes);
    if (first.count > 0) {
        read_tags(&(TagReader){inspection, bytes.bytes}, &first);
    } else if (bytes.size > 16) {
        facts_add_tag(&inspection->facts, TAG_OTHER, "exif", bytes);
    }
}

static uint64_t whole_value(const TiffDirectory *directory, unsigned tag) {
    TiffEntry entry = tiff_find(directory, tag);
    return tiff_whole(&entry, 0);
}

static bool holds_sensor_data(const TiffDirectory *directory) {
    enum { COLOUR_FILTER_ARRAY = 32803, LINEAR_RAW = 34892 };
    enum { SONY = 32767, PACKED = 32769, SAMSUNG = 32770, NIKON = 34713, KODAK = 65000, PENTAX = 65535 };
    uint64_t photometric = whole_value(directory, PHOTOMETRIC);
    uint64_t coding = whole_value(directory, COMPRESSION);
    return tiff_find(directory, DNG_VERSION).count > 0 || tiff_find(directory, CFA_PATTERN).count > 0 ||
           photometric == COLOUR_FILTER_ARRAY || photometric == LINEAR_RAW || coding == SONY ||
           coding == PACKED || coding == SAMSUNG || coding == NIKON || coding == KODAK || coding == PENTAX;
}

static bool is_raw(const TiffDirectory *first) {
    TiffEntry below = tiff_find(first, SUB_IMAGES);
    TiffDirectory second = tiff_directory_at(first, first->next);
    /* Canon and Phase One mark their files after the header. */
    bool found = span_begins_with(span_from(first->file, 8), "CR\2") ||
                 span_begins_with(span_from(first->file, 8), "IIII") || holds_sensor_data(first) ||
                 holds_sensor_data(&second);
    for (size_t i = 0; !found && i < below.count && i < MOST_SUB_IMAGES; i++) {
        TiffDirectory directory = tiff_directory_at(first, tiff_whole(&below, i));
        found = holds_sensor_data(&directory);
    }
    return found;
}

static void account_for_pixels(TagReader *reader, const TiffDirectory *first, unsigned offsets_tag,
                               unsigned sizes_tag) {
    TiffEntry offsets = tiff_find(first, offsets_tag);
    TiffEntry sizes = tiff_find(first, sizes_tag);
    for (size_t i = 0; i < offsets.count; i++) {
        account_for(reader, span_part(first->file, tiff_whole(&offsets, i), tiff_whole(&sizes, i)));
    }
}

static int count_layers(Span block, bool is_big_endian) {
    const uint8_t *found = memmem(block.bytes, block.size, is_big_endian ? "Layr" : "ryaL", 4);
    int count =
        found != NULL ? (int16_t)span_number(block, (size_t)(found - block.bytes) + 8, 2, is_big_endian) : 0;
    return count != 0 ? (count < 0 ? -count : count) : block.size > 0;
}

void parse_tiff(Span file, Inspection *inspection) {
    enum { OLD_JPEG = 6, JPEG = 7, JPEG_2000 = 34712, LERC = 34887, WEBP = 50001, JPEG_XL = 50002 };
    Facts *facts = &inspection->facts;
    TiffDirectory first = tiff_first_directory(file);
    TagReader reader = {inspection, file.bytes};
    read_tags(&reader, &first);
    parse_photoshop_resources(tiff_find(&first, PHOTOSHOP).value, inspection);
    parse_profile_part(tiff_find(&first, PROFILE).value, inspection);

    uint64_t coding = whole_value(&first, COMPRESSION);
    bool is_lossy = coding == OLD_JPEG || coding == JPEG || coding == JPEG_2000 || coding == LERC ||
                    coding == WEBP || coding == JPEG_XL;
    facts->coding = is_lossy ? CODING_LOSSY : CODING_LOSSLESS;
    facts->is_raw = is_raw(&first);
    facts->layers = count_layers(tiff_find(&first, LAYERS).value, first.is_big_endian);

    account_for_pixels(&reader, &first, STRIP_OFFSETS, STRIP_SIZES);
    account_for_pixels(&reader, &first, TILE_OFFSETS, TILE_SIZES);
    Span tail = span_from(file, (size_t)(reader.end - file.bytes));
    if (first.next != 0 || tiff_find(&first, SUB_IMAGES).count > 0) {
        facts->is_unlisted = true;
    } else if (tail.size > HARMLESS_TAIL) {
        parse_trailer(tail, inspection);
    }
}
