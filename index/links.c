#include "index/links.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

static uint32_t *slot_of(const Links *links, LinkEnds ends) {
    size_t slot = random_next(&(Random){(uint64_t)ends.a << 32 | ends.b});
    for (;; slot++) {
        uint32_t *entry = &links->slots[slot % links->slot_count];
        if (*entry == 0 || (links->ends[*entry - 1].a == ends.a && links->ends[*entry - 1].b == ends.b)) {
            return entry;
        }
    }
}

void *links_find(const Links *links, LinkEnds ends) {
    uint32_t entry = links->count > 0 ? *slot_of(links, ends) : 0;
    return entry != 0 ? links_finding(links, entry - 1) : NULL;
}

static bool grow_table(Links *links) {
    if (2 * links->count < links->slot_count) {
        return true;
    }
    size_t slot_count = 4 * links->count + 64;
    uint32_t *slots = array_new_zeroed(slot_count, sizeof *slots);
    if (slots == NULL) {
        return false;
    }
    free(links->slots);
    links->slots = slots;
    links->slot_count = slot_count;
    for (size_t place = 0; place < links->count; place++) {
        *slot_of(links, links->ends[place]) = (uint32_t)place + 1;
    }
    return true;
}

GyreStatus links_add(Links *links, LinkEnds ends, const void *finding, GyreError *error) {
    if (!grow_table(links) ||
        !array_reserve(&links->ends, &links->ends_capacity, links->count + 1, sizeof ends) ||
        !array_reserve(&links->findings, &links->findings_capacity, links->count + 1, links->finding_size)) {
        return FAIL_MEMORY(error);
    }
    uint32_t *entry = slot_of(links, ends);
    if (*entry == 0) {
        links->ends[links->count] = ends;
        memcpy(links_finding(links, links->count), finding, links->finding_size);
        *entry = (uint32_t)++links->count;
    }
    return GYRE_OK;
}

static int64_t link_checksum(const Links *links, LinkEnds ends, const void *finding) {
    return checksum(finding, links->finding_size, checksum(&ends, sizeof ends, links->settings));
}

static GyreStatus read_links(Catalog *catalog, Database *database, Links *links, GyreError *error) {
    Rows rows = database_select(database, "SELECT a, b, checksum, data FROM links WHERE job = ?",
                                VALUES(TEXT(links->job)));
    GyreStatus status = GYRE_OK;
    while (status == GYRE_OK && rows_next(&rows)) {
        LinkEnds ends = {(ImageId)rows_integer(&rows, 0), (ImageId)rows_integer(&rows, 1)};
        size_t size;
        const void *finding = rows_blob(&rows, 3, &size);
        if (size != links->finding_size || link_checksum(links, ends, finding) != rows_integer(&rows, 2)) {
            links->last_image = 0;
        } else if (ends.a != ends.b && catalog_has(catalog, ends.a) && catalog_has(catalog, ends.b)) {
            status = links_add(links, ends, finding, error);
        }
    }
    return rows_end(&rows, status, error);
}

GyreStatus links_load(Catalog *catalog, Links *links, GyreError *error) {
    int64_t next_image = 0;
    Database *database = readers_take(catalog_readers(catalog));
    GyreStatus status =
        database_integer(database, "SELECT last_image + 1 FROM searches WHERE job = ? AND settings = ?",
                         VALUES(TEXT(links->job), INTEGER(links->settings)), &next_image, error);
    if (status == GYRE_OK && next_image > 0 && next_image <= MAX_IMAGE_ID) {
        links->last_image = (ImageId)(next_image - 1);
        status = read_links(catalog, database, links, error);
    }
    readers_give_back(catalog_readers(catalog), database);
    links->saved_count = links->count;
    links->saved_last_image = links->last_image;
    return status == GYRE_OK ? catalog_last_settled(catalog, &links->last_settled, error) : status;
}

void links_free(Links *links) {
    free(links->ends);
    free(links->findings);
    free(links->slots);
}

static GyreStatus write_links(Database *database, Links *links, GyreError *error) {
    int64_t is_current = 0;
    GyreStatus status =
        database_integer(database, "SELECT 1 FROM searches WHERE job = ? AND settings = ?",
                         VALUES(TEXT(links->job), INTEGER(links->settings)), &is_current, error);
    if (status == GYRE_OK && is_current == 0) {
        links->saved_count = 0;
        status = database_run(database, "DELETE FROM links WHERE job = ?", VALUES(TEXT(links->job)), error);
    }
    /* An image that has lost its file may get it back, and must not count as searched for by then. */
    if (status == GYRE_OK) {
        status = database_run(database,
                              "REPLACE INTO searches SELECT ?1, ?2, min(?3, coalesce(min(image) - 1, ?3))"
                              " FROM unlinked WHERE image IN (SELECT id FROM images)",
                              VALUES(TEXT(links->job), INTEGER(links->settings),
                                     INTEGER(min_size(links->last_image, links->last_settled))),
                              error);
    }
    for (size_t place = links->saved_count; status == GYRE_OK && place < links->count; place++) {
        LinkEnds ends = links->ends[place];
        const void *finding = links_finding(links, place);
        status = database_run(database, "REPLACE INTO links VALUES (?, ?, ?, ?, ?)",
                              VALUES(TEXT(links->job), INTEGER(ends.a), INTEGER(ends.b),
                                     INTEGER(link_checksum(links, ends, finding)),
                                     BLOB(finding, links->finding_size)),
                              error);
    }
    return status;
}

GyreStatus links_save(Store *store, Links *links, GyreError *error) {
    bool is_saved = links->saved_count == links->count && links->saved_last_image == links->last_image;
    if (is_saved || !store_try_begin(store)) {
        return GYRE_OK;
    }
    GyreStatus status = store_end(store, write_links(store->database, links, error), error);
    if (status == GYRE_OK) {
        links->saved_count = links->count;
        links->saved_last_image = links->last_image;
    }
    return status;
}

GyreStatus links_audit(Database *database, GyreError *error) {
    Rows rows = database_select(
        database, "SELECT a, b, checksum, data, settings FROM links JOIN searches USING (job)", NULL);
    bool is_sound = true;
    while (is_sound && rows_next(&rows)) {
        Links links = {.settings = rows_integer(&rows, 4)};
        LinkEnds ends = {(ImageId)rows_integer(&rows, 0), (ImageId)rows_integer(&rows, 1)};
        const void *finding = rows_blob(&rows, 3, &links.finding_size);
        is_sound = link_checksum(&links, ends, finding) == rows_integer(&rows, 2);
    }
    return rows_end(&rows, is_sound ? GYRE_OK : FAIL_DAMAGED(database, "its stored comparisons", error),
                    error);
}
