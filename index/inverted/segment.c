#include "index/inverted/segment.h"

#include "base/error.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* SQLite wastes about half a kilobyte on each. */
enum { LEAST_BLOCK_BYTES = 16384 };

Block *block_new(size_t posting_count, uint32_t block_words) {
    size_t size = posting_count * POSTING_BYTES + block_words * sizeof(uint32_t);
    Block *block = malloc(sizeof *block + size);
    if (block != NULL) {
        block->size = size;
    }
    return block;
}

static GyreStatus allocate(Segment *segment, Lists lists, GyreError *error) {
    segment->kinds = lists.kinds;
    segment->block_count = (uint32_t)(lists_count(lists) / segment->block_words);
    segment->lengths = array_new_zeroed(segment_length_count(segment), sizeof *segment->lengths);
    segment->blocks = array_new_zeroed(segment->block_count, sizeof(Block *));
    segment->readings = array_new_zeroed(segment->block_count, sizeof *segment->readings);
    if (segment->lengths == NULL || segment->blocks == NULL || segment->readings == NULL) {
        segment_free(segment);
        return FAIL_MEMORY(error);
    }
    return GYRE_OK;
}

GyreStatus segment_new(ImageId first_image, ImageId last_image, size_t posting_count, Lists lists,
                       Segment *segment, GyreError *error) {
    size_t word_bytes = posting_count * POSTING_BYTES / lists_count(lists) + sizeof(uint32_t);
    /* A block's number has 16 bits. */
    uint32_t block_words = (uint32_t)lists.kinds;
    while (block_words < lists_count(lists) && block_words * word_bytes < LEAST_BLOCK_BYTES) {
        block_words *= 2;
    }
    *segment = (Segment){.first_image = first_image,
                         .last_image = last_image,
                         .posting_count = posting_count,
                         .block_words = block_words};
    return allocate(segment, lists, error);
}

void segment_free(Segment *segment) {
    for (uint32_t i = 0; segment->blocks != NULL && i < segment->block_count; i++) {
        free(segment->blocks[i]);
    }
    free(segment->lengths);
    free((void *)segment->blocks);
    free(segment->readings);
    *segment = (Segment){0};
}

static int64_t segment_checksum(const Segment *segment) {
    uint64_t numbers[] = {segment->first_image, segment->posting_count, segment->block_words};
    return checksum(segment->lengths, segment_length_count(segment) * sizeof *segment->lengths,
                    checksum(numbers, sizeof numbers, 0));
}

GyreStatus segment_store(Database *database, int64_t vocabulary, Segment *segment, GyreError *error) {
    return database_integer(
        database, "INSERT INTO segments VALUES (NULL, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
        VALUES(INTEGER(vocabulary), INTEGER(segment->first_image), INTEGER(segment->last_image),
               INTEGER(segment->posting_count), INTEGER(segment->block_words),
               INTEGER(segment_checksum(segment)),
               BLOB(segment->lengths, segment_length_count(segment) * sizeof *segment->lengths)),
        &segment->id, error);
}

GyreStatus segment_store_block(Database *database, const Segment *segment, uint32_t number,
                               const Block *block, GyreError *error) {
    return database_run(database, "INSERT INTO blocks VALUES (?, ?, ?)",
                        VALUES(INTEGER(segment_block_row(segment->id, number)),
                               INTEGER(checksum(block->data, block->size, 0)),
                               BLOB(block->data, block->size)),
                        error);
}

GyreStatus segment_assign(Database *database, int64_t id, int64_t vocabulary, GyreError *error) {
    return database_run(database, "UPDATE segments SET vocabulary = ? WHERE id = ?",
                        VALUES(INTEGER(vocabulary), INTEGER(id)), error);
}

static GyreStatus read_segment(Rows *rows, ImageId after, Lists lists, Segment *segment, GyreError *error) {
    int64_t first = rows_integer(rows, 1);
    int64_t last = rows_integer(rows, 2);
    int64_t block_words = rows_integer(rows, 4);
    size_t size;
    const void *lengths = rows_blob(rows, 6, &size);
    if (first <= after || last < first || last > MAX_IMAGE_ID ||
        size != (size_t)(last - first + 1) * (size_t)lists.kinds * sizeof(uint16_t) ||
        block_words < lists.kinds || lists_count(lists) % (size_t)block_words != 0 ||
        rows_integer(rows, 0) == 0) {
        return FAIL_DAMAGED(rows->database, "its inverted file", error);
    }

    *segment = (Segment){.id = rows_integer(rows, 0),
                         .first_image = (ImageId)first,
                         .last_image = (ImageId)last,
                         .posting_count = (size_t)rows_integer(rows, 3),
                         .block_words = (uint32_t)block_words};
    GyreStatus status = allocate(segment, lists, error);
    if (status != GYRE_OK) {
        return status;
    }
    memcpy(segment->lengths, lengths, size);
    if (segment_checksum(segment) != rows_integer(rows, 5)) {
        segment_free(segment);
        return FAIL_DAMAGED(rows->database, "its inverted file", error);
    }
    return GYRE_OK;
}

GyreStatus segments_load(Database *database, int64_t vocabulary, Lists lists, Segments *segments,
                         GyreError *error) {
    *segments = (Segments){0};
    Rows rows = database_select(database,
                                "SELECT id, first_image, last_image, postings, block_words, checksum, lengths"
                                " FROM segments WHERE vocabulary = ? ORDER BY first_image",
                                VALUES(INTEGER(vocabulary)));
    GyreStatus status = GYRE_OK;
    while (status == GYRE_OK && rows_next(&rows)) {
        Segment segment;
        status = read_segment(&rows, segments_end(segments), lists, &segment, error);
        if (status == GYRE_OK) {
            status = segments_append(segments, &segment, error);
        }
    }
    return rows_end(&rows, status, error);
}

GyreStatus segments_append(Segments *segments, Segment *segment, GyreError *error) {
    if (!array_reserve(&segments->items, &segments->capacity, segments->count + 1, sizeof *segment)) {
        segment_free(segment);
        return FAIL_MEMORY(error);
    }
    segments->items[segments->count++] = *segment;
    return GYRE_OK;
}

void segments_free(Segments *segments) {
    for (size_t i = 0; i < segments->count; i++) {
        segment_free(&segments->items[i]);
    }
    free(segments->items);
    *segments = (Segments){0};
}
