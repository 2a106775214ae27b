/* A segment is the inverted file of one range of images: for each word, the images that have it and their
 * codes. Its words are stored in blocks of a few kilobytes or more, so that a small segment is a few rows and
 * a large one is read only where a query needs it. */
#ifndef GYRE_INDEX_INVERTED_SEGMENT_H
#define GYRE_INDEX_INVERTED_SEGMENT_H

#include "index/images.h"
#include "index/words/vocabulary.h"

#include <stdatomic.h>

enum { POSTING_BYTES = sizeof(Code) + sizeof(ImageId) };

/* The vocabulary of a segment that is half written or waits to be deleted. Nothing reads such a one. */
enum { NO_VOCABULARY = -1 };

/* As stored: all the codes, all the images, then for each word the number of postings up to its end. */
typedef struct {
    size_t size;
    Code data[];
} Block;

typedef struct {
    Code *codes;
    ImageId *images;
    uint32_t *ends;
} BlockParts;

typedef struct {
    int64_t id; /* 0 for one that is not stored */
    ImageId first_image, last_image;
    size_t posting_count;
    uint32_t block_words, block_count;
    int kinds;
    uint16_t *lengths; /* for each image of the range and each kind: 1 + its number of words, or 0 if it is
                          not here */
    Block *_Atomic *blocks; /* those in memory */
    atomic_uchar *readings; /* how often each block was read */
} Segment;

typedef struct {
    Segment *items;
    size_t count, capacity;
} Segments;

Block *block_new(size_t posting_count, uint32_t block_words);

static inline BlockParts block_parts(const Block *block, uint32_t block_words) {
    size_t count = (block->size - block_words * sizeof(uint32_t)) / POSTING_BYTES;
    Code *codes = (Code *)block->data;
    ImageId *images = (ImageId *)(codes + count);
    return (BlockParts){codes, images, images + count};
}

static inline size_t segment_span(const Segment *segment) {
    return (size_t)segment->last_image - segment->first_image + 1;
}

static inline size_t segment_length_count(const Segment *segment) {
    return segment_span(segment) * (size_t)segment->kinds;
}

/* An image's, one for each kind. */
static inline uint16_t *segment_lengths(const Segment *segment, ImageId image) {
    return segment->lengths + (size_t)(image - segment->first_image) * (size_t)segment->kinds;
}

/* With no blocks yet, and every length 0. */
GyreStatus segment_new(ImageId first_image, ImageId last_image, size_t posting_count, Lists lists,
                       Segment *segment, GyreError *error);
void segment_free(Segment *segment);

/* Stores all but the blocks, and sets the id. */
GyreStatus segment_store(Database *database, int64_t vocabulary, Segment *segment, GyreError *error);
GyreStatus segment_store_block(Database *database, const Segment *segment, uint32_t number,
                               const Block *block, GyreError *error);
GyreStatus segment_assign(Database *database, int64_t id, int64_t vocabulary, GyreError *error);

/* In the order of their images, with no blocks in memory. */
GyreStatus segments_load(Database *database, int64_t vocabulary, Lists lists, Segments *segments,
                         GyreError *error);
/* Takes over the segment, also on failure. */
GyreStatus segments_append(Segments *segments, Segment *segment, GyreError *error);
void segments_free(Segments *segments);

/* The last image that they cover; 0 if there are none. */
static inline ImageId segments_end(const Segments *segments) {
    return segments->count > 0 ? segments->items[segments->count - 1].last_image : 0;
}

static inline int64_t segment_block_row(int64_t segment, uint32_t number) {
    return (int64_t)((uint64_t)segment << 16 | number);
}

#endif
