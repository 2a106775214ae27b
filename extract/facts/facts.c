#include "extract/facts/facts.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/packet.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <xxhash.h>

/* Past the second, a file counts as one whose contents cannot be listed. */
enum { LONGEST_VALUE = 200, MOST_TAGS = 2000 };

static const char *const KIND_NAMES[TAG_KIND_COUNT] = {
    [TAG_VIDEO] = "video",     [TAG_ATTACHMENT] = "attachment", [TAG_DATE] = "date",
    [TAG_PLACE] = "place",     [TAG_RATING] = "rating",         [TAG_CAPTION] = "caption",
    [TAG_PROFILE] = "profile", [TAG_CAMERA] = "camera",         [TAG_OTHER] = "other"};

static const struct {
    const char *name;
    size_t offset;
} NUMBERS[] = {{"coding", offsetof(Facts, coding)},
               {"quality", offsetof(Facts, quality)},
               {"step", offsetof(Facts, step)},
               {"millibits", offsetof(Facts, millibits)},
               {"bit_depth", offsetof(Facts, bit_depth)},
               {"bands", offsetof(Facts, bands)},
               {"frames", offsetof(Facts, frames)},
               {"layers", offsetof(Facts, layers)},
               {"camera_pixels", offsetof(Facts, camera_pixels)},
               {"float", offsetof(Facts, is_float)},
               {"transparent", offsetof(Facts, is_transparent)},
               {"other_bands", offsetof(Facts, has_other_bands)},
               {"raw", offsetof(Facts, is_raw)},
               {"damaged", offsetof(Facts, is_damaged)},
               {"unlisted", offsetof(Facts, is_unlisted)}};

/* No edit changes these, and one exposure has one value of each. */
static const char *const EXPOSURE_KEYS[] = {"date\ttaken\t",    "date\tsubsecond\t",  "camera\tmodel\t",
                                            "camera\tserial\t", "camera\tseconds\t",  "camera\tf_number\t",
                                            "camera\tiso\t",    "camera\tfocal_mm\t", "camera\tbias\t"};

void facts_free(Facts *facts) {
    for (size_t i = 0; i < facts->tag_count; i++) {
        free(facts->tags[i]);
    }
    free((void *)facts->tags);
    *facts = (Facts){0};
}

/* Takes over the line. NULL is one that could not be allocated. */
static void append_tag(Facts *facts, char *line) {
    if (line == NULL ||
        !array_reserve(&facts->tags, &facts->tag_capacity, facts->tag_count + 1, sizeof line)) {
        facts->is_short = true;
        free(line);
        return;
    }
    facts->tags[facts->tag_count++] = line;
}

static bool is_blank(uint8_t byte) {
    return byte == 0 || byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t';
}

static Span trim(Span span) {
    while (span.size > 0 && is_blank(span.bytes[span.size - 1])) {
        span.size--;
    }
    while (span.size > 0 && span.bytes[0] != 0 && is_blank(span.bytes[0])) {
        span = span_from(span, 1);
    }
    return span;
}

static void write_plainly(Span value, char text[LONGEST_VALUE + 1]) {
    bool is_plain = value.size <= LONGEST_VALUE;
    if (is_plain) {
        *(char *)mempcpy(text, value.bytes, value.size) = '\0';
    }
    for (size_t i = 0; is_plain && i < value.size;) {
        uint32_t character = 0;
        int length = utf8_decode(text + i, &character);
        is_plain = length > 0 && character >= ' ';
        i += (size_t)length;
    }
    if (!is_plain) {
        snprintf(text, LONGEST_VALUE, "#%016" PRIx64, (uint64_t)XXH3_64bits(value.bytes, value.size));
    }
}

void facts_add_tag(Facts *facts, TagKind kind, const char *key, Span value) {
    value = trim(value);
    facts->is_unlisted |= facts->tag_count == MOST_TAGS;
    if (value.size == 0 || facts->tag_count == MOST_TAGS) {
        return;
    }
    char plain_key[LONGEST_VALUE + 1];
    char plain_value[LONGEST_VALUE + 1];
    char *line = NULL;
    write_plainly(span_of_text(key), plain_key);
    write_plainly(value, plain_value);
    append_tag(facts,
               asprintf(&line, "%s\t%s\t%s", KIND_NAMES[kind], plain_key, plain_value) >= 0 ? line : NULL);
}

static int compare_lines(const void *first, const void *second) {
    return strcmp(*(char *const *)first, *(char *const *)second);
}

void facts_sort_tags(Facts *facts) {
    array_sort((void *)facts->tags, facts->tag_count, sizeof(char *), compare_lines);
    size_t kept = 0;
    for (size_t i = 0; i < facts->tag_count; i++) {
        if (kept > 0 && strcmp(facts->tags[kept - 1], facts->tags[i]) == 0) {
            free(facts->tags[i]);
        } else {
            facts->tags[kept++] = facts->tags[i];
        }
    }
    facts->tag_count = kept;
}

static bool has_tag(const Facts *facts, const char *line) {
    return facts->tag_count > 0 && bsearch((const void *)&line, (const void *)facts->tags, facts->tag_count,
                                           sizeof line, compare_lines) != NULL;
}

static TagKind kind_of(const char *line) {
    TagKind kind = 0;
    Span name = {(const uint8_t *)line, strcspn(line, "\t")};
    while (kind < TAG_OTHER && !span_is_listed(name, KIND_NAMES[kind])) {
        kind++;
    }
    return kind;
}

unsigned facts_kinds_beyond(const Facts *facts, const Facts *other) {
    unsigned kinds = 0;
    for (size_t i = 0; i < facts->tag_count; i++) {
        kinds |= has_tag(other, facts->tags[i]) ? 0 : 1U << kind_of(facts->tags[i]);
    }
    return kinds;
}

bool facts_have_kind(const Facts *facts, TagKind kind) {
    return (facts_kinds_beyond(facts, &(Facts){0}) >> kind & 1) != 0;
}

/* A key may have several values, from EXIF and from XMP. */
static bool has_only_other_values(const Facts *facts, const Facts *other, const char *key) {
    bool has_key = false;
    for (size_t i = 0; i < facts->tag_count; i++) {
        if (span_begins_with(span_of_text(facts->tags[i]), key)) {
            if (has_tag(other, facts->tags[i])) {
                return false;
            }
            has_key = true;
        }
    }
    return has_key;
}

bool facts_are_of_two_exposures(const Facts *first, const Facts *second) {
    for (size_t i = 0; i < COUNT_OF(EXPOSURE_KEYS); i++) {
        if (has_only_other_values(first, second, EXPOSURE_KEYS[i]) &&
            has_only_other_values(second, first, EXPOSURE_KEYS[i])) {
            return true;
        }
    }
    return false;
}

const char *facts_value(const Facts *facts, const char *key) {
    for (size_t i = 0; i < facts->tag_count; i++) {
        if (strncmp(facts->tags[i], key, strlen(key)) == 0) {
            return facts->tags[i] + strlen(key);
        }
    }
    return NULL;
}

const char *facts_capture_time(const Facts *facts) {
    return facts_value(facts, EXPOSURE_KEYS[0]);
}

char *facts_to_text(const Facts *facts) {
    Packet text = {0};
    FILE *out = packet_stream(&text);
    if (out == NULL) {
        return NULL;
    }
    fprintf(out, "codec=%s\nhead=%" PRIx64 "\n", facts->codec, facts->head_hash);
    for (size_t i = 0; i < COUNT_OF(NUMBERS); i++) {
        int number = *(const int *)((const char *)facts + NUMBERS[i].offset);
        if (number != 0) {
            fprintf(out, "%s=%d\n", NUMBERS[i].name, number);
        }
    }
    for (size_t i = 0; i < facts->tag_count; i++) {
        fprintf(out, "%s\n", facts->tags[i]);
    }
    fputc('\0', out);
    if (fclose(out) != 0 || text.is_short) {
        free(text.bytes);
        return NULL;
    }
    return text.bytes;
}

static void read_field(Span name, const char *value, Facts *facts) {
    if (span_is_listed(name, "codec")) {
        snprintf(facts->codec, sizeof facts->codec, "%.*s", (int)strcspn(value, "\n"), value);
    } else if (span_is_listed(name, "head")) {
        facts->head_hash = strtoull(value, NULL, 16);
    }
    for (size_t i = 0; i < COUNT_OF(NUMBERS); i++) {
        if (span_is_listed(name, NUMBERS[i].name)) {
            *(int *)((char *)facts + NUMBERS[i].offset) = (int)strtol(value, NULL, 10);
        }
    }
}

GyreStatus facts_from_text(const char *text, Facts *facts, GyreError *error) {
    *facts = (Facts){0};
    while (*text != '\0') {
        size_t length = strcspn(text, "\n");
        size_t name_length = strcspn(text, "=\t\n");
        if (text[name_length] == '=') {
            read_field((Span){(const uint8_t *)text, name_length}, text + name_length + 1, facts);
        } else {
            append_tag(facts, strndup(text, length));
        }
        text += length + (text[length] == '\n');
    }
    facts_sort_tags(facts);
    if (facts->is_short) {
        facts_free(facts);
        return FAIL_MEMORY(error);
    }
    return GYRE_OK;
}
