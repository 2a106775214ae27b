/* Reads the postings of word after word from several segments. Each thread has a cursor of its own. */
#ifndef GYRE_INDEX_INVERTED_CURSOR_H
#define GYRE_INDEX_INVERTED_CURSOR_H

#include "index/inverted/segment.h"

/* The images of one segment that have one word. They lie within the segment's range. */
typedef struct {
    size_t count;
    const ImageId *images;
    const Code *codes;
} Postings;

typedef struct {
    Database *database;
    const Segment *segments;
    size_t count;
    atomic_llong *cache_room;
    struct Place *places;
    Postings *postings; /* one for each segment, until the next seek */
    size_t total;       /* of their counts */
} Cursor;

/* Blocks that are read again and again stay in their segments, while `cache_room` has bytes left. With NULL
 * none stay, and each block's checksum is tested too. */
GyreStatus cursor_open(Database *database, const Segment *segments, size_t count, atomic_llong *cache_room,
                       Cursor *cursor, GyreError *error);
void cursor_close(Cursor *cursor);

/* Quickest with rising words. */
GyreStatus cursor_seek(Cursor *cursor, uint32_t word, GyreError *error);

#endif
