/* The directories of tags in a TIFF file or in EXIF data, in either byte order, and in BigTIFF. */
#ifndef GYRE_EXTRACT_FACTS_TIFF_DIRECTORY_H
#define GYRE_EXTRACT_FACTS_TIFF_DIRECTORY_H

#include "extract/facts/span.h"

typedef struct {
    Span file;
    bool is_big_endian;
    int offset_size; /* 4, or 8 in BigTIFF */
    Span entries;
    size_t count;
    uint64_t next; /* the offset of the next directory, or 0 */
} TiffDirectory;

enum { TIFF_BYTE = 1, TIFF_TEXT = 2, TIFF_UNDEFINED = 7 };

typedef struct {
    unsigned tag, type;
    size_t count; /* of the numbers that the file really holds */
    Span value;
    bool is_big_endian;
} TiffEntry;

/* It has no entries if the bytes are no TIFF. */
TiffDirectory tiff_first_directory(Span file);

/* Another one of the same file. */
TiffDirectory tiff_directory_at(const TiffDirectory *other, uint64_t offset);

TiffEntry tiff_entry(const TiffDirectory *directory, size_t place);

/* Its count is 0 if there is none. */
TiffEntry tiff_find(const TiffDirectory *directory, unsigned tag);

/* Of any numeric type; 0 past the last. */
double tiff_number(const TiffEntry *entry, size_t place);
uint64_t tiff_whole(const TiffEntry *entry, size_t place);

#endif
