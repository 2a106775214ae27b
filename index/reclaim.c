#include "index/reclaim.h"

#include "index/inverted/segment.h"

#include <stdlib.h>

/* The file shrinks when more than one part in this many is free. SQLite searches its whole list of free pages
 * for each one that it gives back, so a large deletion shrinks the file as it goes. */
enum { FREE_SHARE = 5 };

enum { BLOCKS_A_STEP = 64, PAGES_A_STEP = 256 };

static GyreStatus give_pages_back(Database *database, GyreError *error) {
    _Static_assert(PAGES_A_STEP == 256, "a pragma takes no parameter");
    return database_script(database, "PRAGMA incremental_vacuum(256)", error);
}

GyreStatus reclaim_images(Store *store, GyreError *error) {
    Totals totals;
    ImageIds images = {0};
    GyreStatus status = store_totals(store->database, &totals, error);
    if (status == GYRE_OK) {
        status = images_list_unlinked(store->database, &images, error);
    }
    bool shrinks = (int64_t)images.count * FREE_SHARE > totals.images;
    for (size_t i = 0; status == GYRE_OK && i < images.count; i++) {
        status = database_run(
            store->database,
            "DELETE FROM images WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM files WHERE image = ?1)",
            VALUES(INTEGER(images.items[i])), error);
        status = status == GYRE_OK && shrinks ? give_pages_back(store->database, error) : status;
        status = status == GYRE_OK ? store_step(store, "tidying", i + 1, images.count, error) : status;
    }
    free(images.items);
    return status;
}

static GyreStatus give_all_pages_back(Store *store, const char *stage, GyreError *error) {
    int64_t free_pages = 0;
    GyreStatus status = database_integer(store->database, "PRAGMA freelist_count", NULL, &free_pages, error);
    for (size_t freed = 0; status == GYRE_OK && (int64_t)freed < free_pages; freed += PAGES_A_STEP) {
        status = give_pages_back(store->database, error);
        status = status == GYRE_OK ? store_step(store, stage, freed, (size_t)free_pages, error) : status;
    }
    return status;
}

/* Whether the file will be due to shrink, once the segments of no vocabulary are gone. */
static GyreStatus judge_waste(Database *database, int64_t *shrinks, GyreError *error) {
    return database_integer(
        database,
        "SELECT (freelist_count + (SELECT total(postings) FROM segments WHERE vocabulary = ?)"
        " * ? / page_size) * ? > page_count"
        " FROM pragma_freelist_count, pragma_page_count, pragma_page_size",
        VALUES(INTEGER(NO_VOCABULARY), INTEGER(POSTING_BYTES), INTEGER(FREE_SHARE)), shrinks, error);
}

static GyreStatus erase_segment(Store *store, int64_t id, bool shrinks, GyreError *error) {
    GyreStatus status = GYRE_OK;
    for (int64_t erased = 1; status == GYRE_OK && erased != 0;) {
        status = database_integer(store->database,
                                  "DELETE FROM blocks WHERE id IN"
                                  " (SELECT id FROM blocks WHERE id BETWEEN ?1 AND ?1 + 65535 LIMIT ?2)"
                                  " RETURNING 1",
                                  VALUES(INTEGER(segment_block_row(id, 0)), INTEGER(BLOCKS_A_STEP)), &erased,
                                  error);
        status = status == GYRE_OK && shrinks ? give_all_pages_back(store, "sweeping", error) : status;
        status = status == GYRE_OK ? store_step(store, "sweeping", 0, 0, error) : status;
    }
    return status == GYRE_OK ? database_run(store->database, "DELETE FROM segments WHERE id = ?",
                                            VALUES(INTEGER(id)), error)
                             : status;
}

GyreStatus reclaim_segments(Store *store, GyreError *error) {
    int64_t shrinks = 0;
    GyreStatus status = judge_waste(store->database, &shrinks, error);
    for (int64_t id = 1; status == GYRE_OK && id != 0;) {
        status = database_integer(store->database, "SELECT id FROM segments WHERE vocabulary = ? LIMIT 1",
                                  VALUES(INTEGER(NO_VOCABULARY)), &id, error);
        status = status == GYRE_OK && id != 0 ? erase_segment(store, id, shrinks != 0, error) : status;
    }
    return status;
}

GyreStatus reclaim_pages(Store *store, GyreError *error) {
    int64_t shrinks = 0;
    GyreStatus status = judge_waste(store->database, &shrinks, error);
    return status == GYRE_OK && shrinks != 0 ? give_all_pages_back(store, "shrinking", error) : status;
}
