#include "index/inverted/compaction.h"

#include "base/error.h"
#include "base/memory.h"
#include "index/inverted/cursor.h"

#include <stdlib.h>
#include <string.h>

/* A segment stays apart while it is this many times larger than all after it. So there are O(log n) of them,
 * and a posting is rewritten O(log n) times. */
enum { SIZE_RATIO = 3 };

/* All are joined when more than one posting in this many is of a deleted image. */
enum { DEAD_SHARE = 5 };

/* Sets the lengths of deleted images to 0, and counts their postings. */
static GyreStatus drop_deleted(Database *database, Segments *segments, size_t *dead, GyreError *error) {
    Rows rows = database_select(
        database, "SELECT image FROM unlinked WHERE NOT EXISTS (SELECT 1 FROM images WHERE id = image)",
        NULL);
    while (rows_next(&rows)) {
        int64_t image = rows_integer(&rows, 0);
        for (size_t i = 0; i < segments->count; i++) {
            Segment *segment = &segments->items[i];
            bool is_within = image >= segment->first_image && image <= segment->last_image;
            for (int kind = 0; is_within && kind < segment->kinds; kind++) {
                uint16_t *length = &segment_lengths(segment, (ImageId)image)[kind];
                *dead += *length;
                *length = 0;
            }
        }
    }
    return rows_end(&rows, GYRE_OK, error);
}

static size_t weight(const Segment *segment) {
    return segment->posting_count + segment_span(segment);
}

/* The first of the segments to join; their count if none are. */
static size_t choose_first(const Segments *segments, size_t dead) {
    size_t first = segments->count;
    size_t later = 0;
    for (size_t i = segments->count; i-- > 0;) {
        first = weight(&segments->items[i]) <= SIZE_RATIO * later ? i : first;
        later += weight(&segments->items[i]);
    }
    return dead * DEAD_SHARE > later ? 0 : first;
}

static GyreStatus plan_union(const Segment *parts, size_t count, Lists lists, Segment *joined,
                             GyreError *error) {
    size_t posting_count = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < segment_length_count(&parts[i]); k++) {
            posting_count += parts[i].lengths[k] - (parts[i].lengths[k] > 0);
        }
    }
    GyreStatus status =
        segment_new(parts[0].first_image, parts[count - 1].last_image, posting_count, lists, joined, error);
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        memcpy(segment_lengths(joined, parts[i].first_image), parts[i].lengths,
               segment_length_count(&parts[i]) * sizeof *joined->lengths);
    }
    return status;
}

/* One block in the making. */
typedef struct {
    Code *codes;
    ImageId *images;
    uint32_t *ends;
    size_t count, code_capacity, image_capacity;
} Draft;

static bool append_living(const Cursor *cursor, const Segment *joined, Draft *draft) {
    size_t most = draft->count + cursor->total + 1;
    if (!array_reserve(&draft->codes, &draft->code_capacity, most, sizeof(Code)) ||
        !array_reserve(&draft->images, &draft->image_capacity, most, sizeof(ImageId))) {
        return false;
    }
    for (size_t part = 0; part < cursor->count; part++) {
        Postings postings = cursor->postings[part];
        for (size_t i = 0; i < postings.count; i++) {
            draft->codes[draft->count] = postings.codes[i];
            draft->images[draft->count] = postings.images[i];
            draft->count += *segment_lengths(joined, postings.images[i]) > 0;
        }
    }
    return true;
}

static GyreStatus join_block(Cursor *cursor, const Segment *joined, uint32_t number, Draft *draft,
                             GyreError *error) {
    draft->count = 0;
    for (uint32_t i = 0; i < joined->block_words; i++) {
        GyreStatus status = cursor_seek(cursor, number * joined->block_words + i, error);
        if (status != GYRE_OK || !append_living(cursor, joined, draft)) {
            return status != GYRE_OK ? status : FAIL_MEMORY(error);
        }
        draft->ends[i] = (uint32_t)draft->count;
    }

    Block *block = block_new(draft->count, joined->block_words);
    if (block == NULL) {
        return FAIL_MEMORY(error);
    }
    BlockParts parts = block_parts(block, joined->block_words);
    if (draft->count > 0) {
        memcpy(parts.codes, draft->codes, draft->count * sizeof(Code));
        memcpy(parts.images, draft->images, draft->count * sizeof(ImageId));
    }
    memcpy(parts.ends, draft->ends, joined->block_words * sizeof(uint32_t));
    GyreStatus status = segment_store_block(cursor->database, joined, number, block, error);
    free(block);
    return status;
}

static GyreStatus join_blocks(Store *store, const Segment *parts, size_t count, const Segment *joined,
                              GyreError *error) {
    Cursor cursor;
    Draft draft = {.ends = array_new(joined->block_words, sizeof(uint32_t))};
    GyreStatus status = cursor_open(store->database, parts, count, NULL, &cursor, error);
    if (draft.ends == NULL) {
        status = FAIL_MEMORY(error);
    }
    for (uint32_t number = 0; status == GYRE_OK && number < joined->block_count; number++) {
        status = join_block(&cursor, joined, number, &draft, error);
        if (status == GYRE_OK) {
            status = store_step(store, "compacting", number + 1, joined->block_count, error);
        }
    }
    cursor_close(&cursor);
    free(draft.codes);
    free(draft.images);
    free(draft.ends);
    return status;
}

GyreStatus compaction_run(Store *store, int64_t vocabulary, Lists lists, Segments *segments,
                          GyreError *error) {
    size_t dead = 0;
    GyreStatus status = drop_deleted(store->database, segments, &dead, error);
    size_t first = choose_first(segments, dead);
    if (status != GYRE_OK || first == segments->count) {
        return status;
    }

    const Segment *parts = segments->items + first;
    size_t count = segments->count - first;
    Segment joined;
    status = plan_union(parts, count, lists, &joined, error);
    if (status == GYRE_OK) {
        status = segment_store(store->database, NO_VOCABULARY, &joined, error);
    }
    if (status == GYRE_OK) {
        status = join_blocks(store, parts, count, &joined, error);
    }
    if (status == GYRE_OK) {
        status = segment_assign(store->database, joined.id, vocabulary, error);
    }
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        status = segment_assign(store->database, parts[i].id, NO_VOCABULARY, error);
    }
    if (status == GYRE_OK) {
        status = database_run(store->database,
                              "DELETE FROM unlinked WHERE image >= ? AND"
                              " NOT EXISTS (SELECT 1 FROM images WHERE id = image)",
                              VALUES(INTEGER(first == 0 ? 0 : joined.first_image)), error);
    }
    segment_free(&joined);
    return status;
}
