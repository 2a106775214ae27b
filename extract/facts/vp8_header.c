/* The quantiser of a lossy WebP, from the header of its VP8 frame (RFC 6386, sections 7 and 9). */
#include "base/numbers.h"
#include "extract/facts/parsers.h"

#include <math.h>
#include <stdlib.h>

enum { FIRST_PARTITION = 10, SEGMENTS = 4, LAST_INDEX = 127 };

/* The arithmetic decoder, for bits that are as likely 0 as 1. */
typedef struct {
    Span rest;
    unsigned value, range;
    int shifts;
} BitReader;

static int read_bits(BitReader *reader, int count) {
    int bits = 0;
    while (count-- > 0) {
        unsigned split = (reader->range + 1) / 2;
        bool is_set = reader->value >= split << 8;
        bits = 2 * bits + is_set;
        reader->value -= is_set ? split << 8 : 0;
        for (reader->range = is_set ? reader->range - split : split; reader->range < 128;
             reader->range *= 2) {
            reader->value = reader->value * 2 & 0xffff;
            if (++reader->shifts % 8 == 0) {
                reader->value |= (unsigned)span_big_endian(reader->rest, 0, 1);
                reader->rest = span_from(reader->rest, 1);
            }
        }
    }
    return bits;
}

/* A flag, and if that is set, a magnitude and a sign. */
static int read_optional(BitReader *reader, int count) {
    if (read_bits(reader, 1) == 0) {
        return 0;
    }
    int magnitude = read_bits(reader, count);
    return read_bits(reader, 1) != 0 ? -magnitude : magnitude;
}

/* Returns the coarsest segment's index, or what it adds to the frame's. */
static int read_segments(BitReader *reader, bool *is_absolute) {
    bool has_map = read_bits(reader, 1) != 0;
    bool has_data = read_bits(reader, 1) != 0;
    *is_absolute = has_data && read_bits(reader, 1) != 0;
    int most = 0;
    for (int i = 0; has_data && i < 2 * SEGMENTS; i++) {
        int number = read_optional(reader, i < SEGMENTS ? 7 : 6); /* the quantisers, then the filters */
        most = i < SEGMENTS ? max_int(most, number) : most;
    }
    for (int i = 0; has_map && i < SEGMENTS - 1; i++) {
        read_bits(reader, 8 * read_bits(reader, 1));
    }
    return most;
}

void parse_vp8_frame(Span frame, Inspection *inspection) {
    BitReader reader = {span_from(frame, FIRST_PARTITION + 2),
                        (unsigned)span_big_endian(frame, FIRST_PARTITION, 2), 255, 0};
    bool is_absolute = false;
    read_bits(&reader, 2); /* the colour space */
    int index = read_bits(&reader, 1) != 0 ? read_segments(&reader, &is_absolute) : 0;
    read_bits(&reader, 10); /* the loop filter */
    bool adjusts_filter = read_bits(&reader, 1) != 0;
    adjusts_filter = adjusts_filter && read_bits(&reader, 1) != 0;
    for (int i = 0; adjusts_filter && i < 8; i++) {
        read_optional(&reader, 6);
    }
    read_bits(&reader, 2); /* the number of partitions */
    index = min_int(index + (is_absolute ? 0 : read_bits(&reader, 7)), LAST_INDEX);

    /* The format's table of steps rises by ones from 4 to 58, and then about geometrically to 284. */
    const int last_linear = 54;
    inspection->facts.step =
        index <= last_linear
            ? 4 + index
            : (int)(58 * pow(284.0 / 58, (index - last_linear) / (double)(LAST_INDEX - last_linear)));
}
