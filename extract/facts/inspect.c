#include "extract/facts/inspect.h"

#include "base/error.h"
#include "base/memory.h"
#include "extract/facts/parsers.h"
#include "extract/profile.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

static void parse_nothing(Span bytes, Inspection *inspection) {
    (void)bytes;
    (void)inspection;
}

/* For the date and the camera. Nothing is surplus to a RAW file, so the rest does not matter. */
static void parse_raw(Span bytes, Inspection *inspection) {
    /* Canon's CR3 has EXIF's own directory in a box, and others have a JPEG near their start. */
    static const Span marks[] = {{(const uint8_t *)"CMT2", 4}, {(const uint8_t *)"Exif\0", 6}};
    enum { SEARCHED_BYTES = 1 << 17 };
    Span head = span_part(bytes, 0, SEARCHED_BYTES);
    bool is_tiff = span_begins_with(bytes, "II") || span_begins_with(bytes, "MM");
    if (is_tiff) {
        parse_tiff(bytes, inspection);
    }
    for (size_t i = 0; !is_tiff && inspection->facts.tag_count == 0 && i < COUNT_OF(marks); i++) {
        const uint8_t *found = memmem(head.bytes, head.size, marks[i].bytes, marks[i].size);
        if (found != NULL) {
            parse_exif(span_from(head, (size_t)(found - head.bytes) + marks[i].size), inspection);
        }
    }
    inspection->facts.is_raw = inspection->facts.is_unlisted = true;
}

/* A file of any other format is unlisted. */
static const struct {
    const char *format;
    Parser *parse;
} CONTAINERS[] = {{"JPEG", parse_jpeg},     {"PNG", parse_png},     {"WebP", parse_webp}, {"GIF", parse_gif},
                  {"TIFF", parse_tiff},     {"HEIC", parse_heif},   {"AVIF", parse_heif}, {"BMP", parse_bmp},
                  {"Photoshop", parse_psd}, {"PNM", parse_nothing}, {"RAW", parse_raw}};

void parse_profile_part(Span bytes, Inspection *inspection) {
    packet_append(&inspection->profile, bytes.bytes, bytes.size);
}

void add_unknown_block(Inspection *inspection, Span name, Span bytes) {
    char key[32];
    snprintf(key, sizeof key, "%.*s", (int)name.size, (const char *)name.bytes);
    facts_add_tag(&inspection->facts, TAG_ATTACHMENT, key, bytes);
}

void parse_trailer(Span bytes, Inspection *inspection) {
    size_t padding = 0;
    while (padding < bytes.size && (bytes.bytes[padding] == 0 || bytes.bytes[padding] == 0xff)) {
        padding++;
    }
    if (padding < bytes.size) {
        bool is_video = memmem(bytes.bytes, bytes.size, "ftyp", 4) != NULL &&
                        memmem(bytes.bytes, bytes.size, "moov", 4) != NULL;
        facts_add_tag(&inspection->facts, is_video ? TAG_VIDEO : TAG_ATTACHMENT, "appended", bytes);
    }
}

void parse_comment(Span bytes, Inspection *inspection) {
    static const char *const signatures[] = {"CREATOR: gd-jpeg",  "Lavc",      "Created with GIMP",
                                             "Created with The",  "Intel(R) ", "Optimized by JPEG",
                                             "LEAD Technologies", "AppleMark", "File written by Adobe",
                                             "Compressed by jpeg"};
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        if (span_begins_with(bytes, signatures[i])) {
            return;
        }
    }
    facts_add_tag(&inspection->facts, TAG_CAPTION, "comment", bytes);
}

void parse_capture_time(Span bytes, Inspection *inspection) {
    char time[] = "####-##-## ##:##:##";
    char *next = time;
    for (size_t i = 0; i < bytes.size && next != NULL; i++) {
        if (isdigit(bytes.bytes[i])) {
            *next = (char)bytes.bytes[i];
            next = strchr(next, '#');
        }
    }
    /* A camera whose clock was never set writes zeros or blanks. */
    if (next != time && strncmp(time, "0000", 4) != 0) {
        facts_add_tag(&inspection->facts, TAG_DATE, next == NULL ? "taken" : "day",
                      next == NULL ? span_of_text(time) : bytes);
    }
}

static GyreStatus parse_container(const ImageFile *file, Inspection *inspection, GyreError *error) {
    size_t i = 0;
    while (i < COUNT_OF(CONTAINERS) && strcmp(CONTAINERS[i].format, file->format->name) != 0) {
        i++;
    }
    if (i < COUNT_OF(CONTAINERS)) {
        CONTAINERS[i].parse((Span){file->bytes, file->size}, inspection);
    } else {
        inspection->facts.is_unlisted = true;
        inspection->facts.coding =
            span_begins_with(span_of_text(file->format->name), "JPEG") ? CODING_LOSSY : 0;
    }
    return inspection->facts.is_short || inspection->profile.is_short ? FAIL_MEMORY(error) : GYRE_OK;
}

static void add_decoding(const ImageFile *file, const Decoding *decoding, Facts *facts) {
    snprintf(facts->codec, sizeof facts->codec, "%s", file->format->name);
    facts->quality = decoding->origin.quality;
    facts->millibits = (int)fmin(8000.0 * (double)file->size / fmax(decoding->pixel_count, 1), 1e9);
    facts->bit_depth = facts->bit_depth > 0 ? facts->bit_depth : decoding->bit_depth;
    facts->bands = decoding->bands;
    facts->frames = facts->frames > decoding->frames ? facts->frames : decoding->frames;
    facts->is_float = decoding->is_float;
    facts->is_transparent = decoding->is_transparent;
    facts->has_other_bands = decoding->has_other_bands;
    facts->is_damaged |= decoding->is_damaged;
}

GyreStatus inspect_file(const ImageFile *file, const Decoding *decoding, Facts *facts, GyreError *error) {
    Inspection inspection = {0};
    GyreStatus status = parse_container(file, &inspection, error);
    Span profile = {(const uint8_t *)inspection.profile.bytes, inspection.profile.size};
    if (status == GYRE_OK && profile.size > 0 && !profile_is_srgb(profile.bytes, profile.size)) {
        facts_add_tag(&inspection.facts, TAG_PROFILE, "icc", profile);
    }
    free(inspection.profile.bytes);
    *facts = inspection.facts;
    if (status != GYRE_OK || facts->is_short) {
        facts_free(facts);
        return FAIL_MEMORY(error);
    }
    add_decoding(file, decoding, facts);
    facts_sort_tags(facts);
    return GYRE_OK;
}

GyreStatus inspect_profile(const ImageFile *file, Packet *profile, GyreError *error) {
    Inspection inspection = {0};
    GyreStatus status = parse_container(file, &inspection, error);
    facts_free(&inspection.facts);
    *profile = inspection.profile;
    return status;
}

bool inspect_is_raw(const ImageFile *file) {
    if (strcmp(file->format->name, "TIFF") != 0) {
        return strcmp(file->format->name, "RAW") == 0;
    }
    Inspection inspection = {0};
    parse_container(file, &inspection, NULL);
    bool is_raw = inspection.facts.is_raw;
    facts_free(&inspection.facts);
    free(inspection.profile.bytes);
    return is_raw;
}
