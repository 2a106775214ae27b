/* What a file holds besides the look of its first picture: all that could be lost with it. */
#ifndef GYRE_EXTRACT_FACTS_FACTS_H
#define GYRE_EXTRACT_FACTS_FACTS_H

#include "extract/facts/span.h"

#include <gyre/status.h>

/* The kinds of metadata. Their names are stored, so the order is free: it is the order in a reason. */
typedef enum {
    TAG_VIDEO,
    TAG_ATTACHMENT, /* a second picture, a gain map, a depth map, or anything else inside or appended */
    TAG_DATE,
    TAG_PLACE,
    TAG_RATING,
    TAG_CAPTION, /* titles, keywords, names and rights too */
    TAG_PROFILE, /* a colour space other than sRGB */
    TAG_CAMERA,  /* the camera, the lens and the exposure */
    TAG_OTHER,
    TAG_KIND_COUNT
} TagKind;

typedef enum {
    CODING_LOSSLESS,
    CODING_JPEG, /* lossy, by quantisation steps that the file states */
    CODING_LOSSY /* by any other codec, or by a palette */
} Coding;

typedef struct {
    char codec[16]; /* the format's name; empty if the facts have not been read */
    int coding;     /* a Coding */
    int quality;    /* a JPEG's quality setting, or else 0 */
    int step;       /* a lossy WebP's coarsest quantiser step, or else 0 */
    int millibits;  /* of the file for each pixel: how lossy the other codecs are */
    int bit_depth, bands, frames, layers;
    int camera_pixels; /* the longer side as the camera made it, by the EXIF data, or else 0 */
    int is_float;
    int is_transparent;
    int has_other_bands; /* CMYK, Lab, or bands past the colours and the alpha */
    int is_raw;
    int is_damaged;
    int is_unlisted;    /* it may hold things that Gyre cannot list */
    uint64_t head_hash; /* of the start of its compressed pixels, which a copy that broke off shares */

    /* Each is "kind\tkey\tvalue". Bookkeeping, such as the size or the encoder's name, is left out. */
    char **tags;
    size_t tag_count, tag_capacity;
    bool is_short; /* memory ran out */
} Facts;

static inline bool facts_are_known(const Facts *facts) {
    return facts->codec[0] != '\0';
}

void facts_free(Facts *facts);

/* A value that is long, or is not plain text, is kept as its hash. A blank one is left out. */
void facts_add_tag(Facts *facts, TagKind kind, const char *key, Span value);

/* After the last tag is added, and before any is looked up. */
void facts_sort_tags(Facts *facts);

/* A bit for each TagKind of which `facts` has a tag that `other` lacks, or has with another value. */
unsigned facts_kinds_beyond(const Facts *facts, const Facts *other);

/* Whether there is a tag of this kind. */
bool facts_have_kind(const Facts *facts, TagKind kind);

/* Whether both name a capture time, a camera or an exposure, and they disagree. */
bool facts_are_of_two_exposures(const Facts *first, const Facts *second);

/* The value of the first tag that begins with "kind\tkey\t", or NULL. It points into the facts. */
const char *facts_value(const Facts *facts, const char *key);

/* When it was taken, as "2020-06-01 12:00:00"; NULL if it does not say. It points into the facts. */
const char *facts_capture_time(const Facts *facts);

/* As lines of text, which the caller frees; NULL when out of memory. docs/index-format.md has the form. */
char *facts_to_text(const Facts *facts);
GyreStatus facts_from_text(const char *text, Facts *facts, GyreError *error);

#endif
