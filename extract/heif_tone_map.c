#include "extract/heif_tone_map.h"

#include "extract/facts/iso_boxes.h"

/* The type of a box that readers pass over: "free". */
enum { PADDING = 0x66726565 };

static Span meta_of(Span file) {
    return span_from(find_box(file, "meta"), FULL_BOX);
}

/* Its id, or 0. `entry` gets its entry in the list of items. */
static uint64_t find_tone_map(Span meta, Box *entry) {
    Span items = find_box(meta, "iinf");
    int count_size = take_version(&items) == 0 ? 2 : 4;
    take(&items, count_size);
    for (Box item; take_box(&items, &item);) {
        int id_size = take_version(&item.body) >= 3 ? 4 : 2;
        uint64_t id = take(&item.body, id_size);
        if (span_is_listed(item.type, "infe") && span_is_listed(span_part(item.body, 2, 4), "tmap")) {
            *entry = item;
            return id;
        }
    }
    return 0;
}

static bool has_tone_map(Span file) {
    return find_tone_map(meta_of(file), &(Box){0}) != 0;
}

static uint8_t *put_number(uint8_t *out, uint64_t number, int size) {
    for (int i = 0; i < size; i++) {
        out[i] = (uint8_t)(number >> 8 * (size - 1 - i));
    }
    return out + size;
}

/* Writes the reference without that id, or nothing if it has no use then. `out` is never ahead of the box. */
static uint8_t *rewrite_reference(Box box, int id_size, uint64_t unwanted, uint8_t *out) {
    uint64_t type = span_big_endian(box.type, 0, 4);
    if (box.body.size < (size_t)id_size + 2) {
        return out;
    }
    uint64_t from = take(&box.body, id_size);
    uint64_t count = take(&box.body, 2);
    uint8_t *end = out + BOX_HEADER + id_size + 2;
    uint64_t kept = 0;
    for (; count > 0 && box.body.size >= (size_t)id_size; count--) {
        uint64_t to = take(&box.body, id_size);
        if (to != unwanted) {
            end = put_number(end, to, id_size);
            kept++;
        }
    }
    if (from == unwanted || kept == 0) {
        return out;
    }
    put_number(put_number(put_number(put_number(out, (uint64_t)(end - out), 4), type, 4), from, id_size),
               kept, 2);
    return end;
}

static bool has_reference_from(Span references, int id_size, uint64_t id) {
    for (Box box; take_box(&references, &box);) {
        if (span_big_endian(box.body, 0, id_size) == id) {
            return true;
        }
    }
    return false;
}

void heif_unlink_tone_map(uint8_t *bytes, size_t size) {
    Span meta = meta_of((Span){bytes, size});
    Box entry;
    uint64_t tone_map = find_tone_map(meta, &entry);
    Span references = find_box(meta, "iref");
    int id_size = take_version(&references) == 0 ? 2 : 4;
    /* The item's own reference makes the room for a box of padding. */
    if (tone_map == 0 || !has_reference_from(references, id_size, tone_map)) {
        return;
    }
    uint8_t *out = bytes + (references.bytes - bytes);
    uint8_t *start = out - FULL_BOX - BOX_HEADER;
    uint8_t *end = out + references.size;
    if (memcmp(start + 4, "iref", 4) != 0) {
        return;
    }
    for (Box box; take_box(&references, &box);) {
        out = rewrite_reference(box, id_size, tone_map, out);
    }
    put_number(start, (uint64_t)(out - start), 4);
    put_number(put_number(out, (uint64_t)(end - out), 4), PADDING, 4);
    put_number(bytes + (entry.type.bytes - bytes), PADDING, 4);
}

bool heif_file_has_tone_map(const ImageFile *file) {
    return strstr(file->format->vips_loader, "heif") != NULL && has_tone_map((Span){file->bytes, file->size});
}
