#include "index/inverted/cursor.h"

#include "base/error.h"
#include "base/memory.h"

#include <stdlib.h>

/* Fresh memory costs more than reading a block again, so a single query keeps none. */
enum { READINGS_BEFORE_KEEPING = 2 };

typedef struct Place {
    uint32_t number;
    const Block *block; /* NULL at first */
    Block *buffer;
    size_t capacity;
} Place;

GyreStatus cursor_open(Database *database, const Segment *segments, size_t count, atomic_llong *cache_room,
                       Cursor *cursor, GyreError *error) {
    *cursor = (Cursor){database,
                       segments,
                       count,
                       cache_room,
                       array_new_zeroed(count, sizeof(Place)),
                       array_new_zeroed(count, sizeof(Postings)),
                       0};
    return cursor->places != NULL && cursor->postings != NULL ? GYRE_OK : FAIL_MEMORY(error);
}

void cursor_close(Cursor *cursor) {
    for (size_t i = 0; cursor->places != NULL && i < cursor->count; i++) {
        free(cursor->places[i].buffer);
    }
    free(cursor->places);
    free(cursor->postings);
}

static bool block_is_sound(const Block *block, const Segment *segment) {
    size_t ends_size = segment->block_words * sizeof(uint32_t);
    if (block->size < ends_size || (block->size - ends_size) % POSTING_BYTES != 0) {
        return false;
    }
    size_t count = (block->size - ends_size) / POSTING_BYTES;
    BlockParts parts = block_parts(block, segment->block_words);
    int sound = parts.ends[segment->block_words - 1] == count;
    for (uint32_t i = 1; i < segment->block_words; i++) {
        sound &= parts.ends[i - 1] <= parts.ends[i];
    }
    ImageId first = segment->first_image;
    ImageId last = segment->last_image;
    for (size_t i = 0; i < count; i++) {
        sound &= parts.images[i] - first <= last - first;
    }
    return sound;
}

static GyreStatus read_block(const Cursor *cursor, const Segment *segment, Place *place, GyreError *error) {
    int64_t row = segment_block_row(segment->id, place->number);
    Stream stream = stream_open(cursor->database, "blocks", row);
    bool has_room = array_reserve(&place->buffer, &place->capacity, sizeof(Block) + stream.size, 1);
    if (has_room) {
        place->buffer->size = stream.size;
        stream_read(&stream, 0, place->buffer->data, stream.size);
    }
    GyreStatus status = stream_close(&stream, error);
    if (status != GYRE_OK || !has_room) {
        return status != GYRE_OK ? status : FAIL_MEMORY(error);
    }

    bool sound = block_is_sound(place->buffer, segment);
    if (sound && cursor->cache_room == NULL) {
        int64_t expected = 0;
        status = database_integer(cursor->database, "SELECT checksum FROM blocks WHERE id = ?",
                                  VALUES(INTEGER(row)), &expected, error);
        sound = status != GYRE_OK || checksum(place->buffer->data, place->buffer->size, 0) == expected;
    }
    return sound ? status : FAIL_DAMAGED(cursor->database, "its inverted file", error);
}

static void keep_if_popular(const Cursor *cursor, const Segment *segment, const Place *place) {
    size_t size = sizeof(Block) + place->buffer->size;
    if (cursor->cache_room == NULL || *cursor->cache_room <= 0 ||
        segment->readings[place->number]++ != READINGS_BEFORE_KEEPING) {
        return;
    }
    Block *copy = array_copy(place->buffer, size, 1);
    Block *none = NULL;
    if (atomic_compare_exchange_strong(&segment->blocks[place->number], &none, copy)) {
        *cursor->cache_room -= (long long)size;
    } else {
        free(copy);
    }
}

static GyreStatus move_to(const Cursor *cursor, const Segment *segment, uint32_t number, Place *place,
                          GyreError *error) {
    if (place->block != NULL && place->number == number) {
        return GYRE_OK;
    }
    place->number = number;
    place->block = segment->blocks[number];
    if (place->block != NULL) {
        return GYRE_OK;
    }
    GyreStatus status = read_block(cursor, segment, place, error);
    if (status == GYRE_OK) {
        place->block = place->buffer;
        keep_if_popular(cursor, segment, place);
    }
    return status;
}

GyreStatus cursor_seek(Cursor *cursor, uint32_t word, GyreError *error) {
    cursor->total = 0;
    for (size_t i = 0; i < cursor->count; i++) {
        const Segment *segment = &cursor->segments[i];
        GyreStatus status = move_to(cursor, segment, word / segment->block_words, &cursor->places[i], error);
        if (status != GYRE_OK) {
            return status;
        }
        BlockParts parts = block_parts(cursor->places[i].block, segment->block_words);
        uint32_t within = word % segment->block_words;
        uint32_t start = within > 0 ? parts.ends[within - 1] : 0;
        cursor->postings[i] =
            (Postings){parts.ends[within] - start, parts.images + start, parts.codes + start};
        cursor->total += cursor->postings[i].count;
    }
    return GYRE_OK;
}
