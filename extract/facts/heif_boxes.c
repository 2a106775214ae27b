/* The boxes and items of HEIC and AVIF files. */
#include "base/memory.h"
#include "extract/facts/iso_boxes.h"
#include "extract/facts/parsers.h"

#include <stdlib.h>

enum { MOST_ITEMS = 4096 };

/* Media data that no item claims is padding up to this size. */
enum { HARMLESS_GAP = 256 };

typedef struct {
    uint64_t id;
    Span type;
    Span data; /* its first extent */
    bool is_in_parts;
    bool shows_primary; /* it is the primary image, a tile of it, or a thumbnail */
} Item;

typedef struct {
    Item *items;
    size_t count;
    uint64_t claimed; /* bytes of the file that are the data of some item */
} Items;

static Item *find_item(const Items *items, uint64_t id) {
    for (size_t i = 0; i < items->count; i++) {
        if (items->items[i].id == id) {
            return &items->items[i];
        }
    }
    return NULL;
}

static void list_items(Span body, Items *items) {
    int count_size = take_version(&body) == 0 ? 2 : 4;
    take(&body, count_size);
    Box box;
    while (items->count < MOST_ITEMS && take_box(&body, &box)) {
        int id_size = take_version(&box.body) >= 3 ? 4 : 2;
        uint64_t id = take(&box.body, id_size);
        items->items[items->count++] =
            (Item){.id = id, .type = span_part(box.body, 2, 4), .data = span_of_text("")};
    }
}

static void locate_items(Span file, Span meta, Items *items) {
    Span body = find_box(meta, "iloc");
    int version = take_version(&body);
    uint64_t sizes = take(&body, 2);
    int id_size = version < 2 ? 2 : 4;
    uint64_t count = take(&body, id_size);
    for (uint64_t i = 0; i < count && i < MOST_ITEMS; i++) {
        Item *item = find_item(items, take(&body, id_size));
        bool is_in_file = take(&body, version > 0 ? 2 : 0) % 16 == 0;
        take(&body, 2);
        uint64_t base = take(&body, (int)(sizes >> 4 & 15));
        uint64_t extents = take(&body, 2);
        for (uint64_t extent = 0; extent < extents && body.size > 0 && (sizes >> 8) != 0; extent++) {
            take(&body, version > 0 ? (int)(sizes & 15) : 0);
            uint64_t offset = base + take(&body, (int)(sizes >> 12));
            Span data = span_part(is_in_file ? file : find_box(meta, "idat"), offset,
                                  take(&body, (int)(sizes >> 8 & 15)));
            items->claimed += is_in_file ? data.size : 0;
            if (item != NULL) {
                item->data = extent == 0 ? data : item->data;
                item->is_in_parts = extent > 0;
            }
        }
    }
}

static void mark_primary(Span meta, Items *items) {
    Span primary_box = find_box(meta, "pitm");
    int primary_size = take_version(&primary_box) == 0 ? 2 : 4;
    uint64_t primary = take(&primary_box, primary_size);
    Span body = find_box(meta, "iref");
    int id_size = take_version(&body) == 0 ? 2 : 4;
    Item *item = find_item(items, primary);
    if (item != NULL) {
        item->shows_primary = true;
    }
    Box box;
    for (size_t seen = 0; seen < MOST_ITEMS && take_box(&body, &box);) {
        uint64_t from = take(&box.body, id_size);
        take(&box.body, 2);
        for (; box.body.size > 0 && seen < MOST_ITEMS; seen++) {
            uint64_t to = take(&box.body, id_size);
            item = span_is_listed(box.type, "dimg") && from == primary ? find_item(items, to)
                   : span_is_listed(box.type, "thmb") && to == primary ? find_item(items, from)
                                                                       : NULL;
            if (item != NULL) {
                item->shows_primary = true;
            }
        }
    }
}

static void read_item(const Item *item, Inspection *inspection) {
    inspection->facts.is_unlisted |= item->is_in_parts && !item->shows_primary;
    if (span_is_listed(item->type, "Exif")) {
        parse_exif(span_from(item->data, 4 + span_big_endian(item->data, 0, 4)), inspection);
    } else if (span_is_listed(item->type, "mime") && span_begins_with(item->data, "<")) {
        parse_xmp(item->data, inspection);
    } else if (!item->shows_primary) {
        add_unknown_block(inspection, item->type, item->data);
    }
}

static void read_properties(Span meta, Inspection *inspection) {
    /* Code points of ITU-T H.273: primaries up to 2, and curves up to 13, are sRGB or nearly so. */
    enum { LAST_SRGB_PRIMARIES = 2, LAST_SRGB_CURVE = 13 };
    Facts *facts = &inspection->facts;
    Span rest = find_box(find_box(meta, "iprp"), "ipco");
    Box box;
    while (take_box(&rest, &box)) {
        Span kind = span_part(box.body, 0, span_is_listed(box.type, "colr") ? 4 : 0);
        if (span_is_listed(kind, "prof rICC") && inspection->profile.size == 0) {
            parse_profile_part(span_from(box.body, 4), inspection);
        } else if (span_is_listed(kind, "nclx") && (span_big_endian(box.body, 4, 2) > LAST_SRGB_PRIMARIES ||
                                                    span_big_endian(box.body, 6, 2) > LAST_SRGB_CURVE)) {
            facts_add_tag(facts, TAG_PROFILE, "nclx", span_part(box.body, 4, 4));
        } else if (span_is_listed(box.type, "pixi") && facts->bit_depth == 0) {
            facts->bit_depth = (int)span_big_endian(box.body, FULL_BOX + 1, 1);
        }
    }
}

/* Returns how many bytes the items claim. */
static uint64_t read_items(Span file, Span meta, Inspection *inspection) {
    Items items = {.items = array_new(MOST_ITEMS, sizeof(Item))};
    inspection->facts.is_short |= items.items == NULL;
    if (items.items != NULL) {
        list_items(find_box(meta, "iinf"), &items);
        locate_items(file, meta, &items);
        mark_primary(meta, &items);
    }
    for (size_t i = 0; i < items.count && !inspection->facts.is_unlisted; i++) {
        read_item(&items.items[i], inspection);
    }
    inspection->facts.is_unlisted |= items.count == MOST_ITEMS;
    free(items.items);
    return items.claimed;
}

void parse_heif(Span file, Inspection *inspection) {
    Facts *facts = &inspection->facts;
    Span meta = span_from(find_box(file, "meta"), FULL_BOX);
    facts->coding = CODING_LOSSY;
    read_properties(meta, inspection);
    uint64_t claimed = read_items(file, meta, inspection);

    uint64_t media = 0;
    Span rest = file;
    Box box;
    while (take_box(&rest, &box)) {
        if (span_is_listed(box.type, "mdat")) {
            media += box.body.size;
        } else if (span_is_listed(box.type, "moov")) {
            /* An image sequence. The table of sample sizes gives the number of its frames. */
            Span table = find_box(find_box(find_box(find_box(box.body, "trak"), "mdia"), "minf"), "stbl");
            uint64_t frames = span_big_endian(find_box(table, "stsz"), FULL_BOX + 4, 4) % INT32_MAX;
            facts->frames = frames > 2 ? (int)frames : 2;
        } else if (!span_is_listed(box.type, "ftyp meta free skip")) {
            parse_trailer(box.body, inspection);
        }
    }
    parse_trailer(rest, inspection);
    facts->is_unlisted |= media > claimed + HARMLESS_GAP;
}
