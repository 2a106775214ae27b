#include "extract/facts/tiff_directory.h"

#include "base/memory.h"

enum {
    RATIO = 5,
    SIGNED_BYTE = 6,
    SIGNED_SHORT = 8,
    SIGNED_LONG = 9,
    SIGNED_RATIO = 10,
    FLOAT = 11,
    DOUBLE = 12
};

static int type_size(unsigned type) {
    static const int sizes[] = {1, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 1, 1, 8, 8, 8};
    return type < COUNT_OF(sizes) ? sizes[type] : 1;
}

static size_t entry_size(const TiffDirectory *directory) {
    return 4 + 2 * (size_t)directory->offset_size;
}

TiffDirectory tiff_directory_at(const TiffDirectory *other, uint64_t offset) {
    TiffDirectory directory = *other;
    int count_size = other->offset_size == 8 ? 8 : 2;
    Span rest = span_from(other->file, offset > 0 ? offset : other->file.size);
    uint64_t count = span_number(rest, 0, count_size, other->is_big_endian) % (UINT16_MAX + 1);
    directory.entries = span_part(rest, (uint64_t)count_size, count * entry_size(other));
    directory.count = directory.entries.size / entry_size(other);
    directory.next =
        span_number(rest, count_size + directory.entries.size, other->offset_size, other->is_big_endian);
    return directory;
}

TiffDirectory tiff_first_directory(Span file) {
    TiffDirectory header = {.file = file, .is_big_endian = span_begins_with(file, "MM")};
    header.offset_size = span_number(file, 2, 2, header.is_big_endian) == '+' ? 8 : 4;
    uint64_t first =
        span_number(file, (uint64_t)header.offset_size, header.offset_size, header.is_big_endian);
    return tiff_directory_at(&header, header.is_big_endian || span_begins_with(file, "II") ? first : 0);
}

TiffEntry tiff_entry(const TiffDirectory *directory, size_t place) {
    bool order = directory->is_big_endian;
    int width = directory->offset_size;
    Span fields = span_part(directory->entries, place * entry_size(directory), entry_size(directory));
    TiffEntry entry = {.tag = (unsigned)span_number(fields, 0, 2, order),
                       .type = (unsigned)span_number(fields, 2, 2, order),
                       .is_big_endian = order};
    uint64_t size = span_number(fields, 4, width, order) % UINT32_MAX * (uint64_t)type_size(entry.type);
    entry.value =
        size <= (uint64_t)width
            ? span_part(fields, 4 + (uint64_t)width, size)
            : span_part(directory->file, span_number(fields, 4 + (uint64_t)width, width, order), size);
    entry.count = entry.value.size / (size_t)type_size(entry.type);
    return entry;
}

TiffEntry tiff_find(const TiffDirectory *directory, unsigned tag) {
    for (size_t place = 0; place < directory->count; place++) {
        TiffEntry entry = tiff_entry(directory, place);
        if (entry.tag == tag) {
            return entry;
        }
    }
    return (TiffEntry){.value = span_of_text("")};
}

uint64_t tiff_whole(const TiffEntry *entry, size_t place) {
    int size = type_size(entry->type);
    return span_number(entry->value, place * (size_t)size, size, entry->is_big_endian);
}

double tiff_number(const TiffEntry *entry, size_t place) {
    uint64_t bits = tiff_whole(entry, place);
    uint32_t above = (uint32_t)span_number(entry->value, 8 * place, 4, entry->is_big_endian);
    uint32_t below = (uint32_t)span_number(entry->value, 8 * place + 4, 4, entry->is_big_endian);
    float single;
    double twice;
    memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
    memcpy(&twice, &bits, sizeof twice);
    switch (entry->type) {
    case RATIO:
        return below != 0 ? (double)above / below : 0;
    case SIGNED_RATIO:
        return below != 0 ? (double)(int32_t)above / (int32_t)below : 0;
    case SIGNED_BYTE:
        return (int8_t)bits;
    case SIGNED_SHORT:
        return (int16_t)bits;
    case SIGNED_LONG:
        return (int32_t)bits;
    case FLOAT:
        return single;
    case DOUBLE:
        return twice;
    default:
        return (double)bits;
    }
}
