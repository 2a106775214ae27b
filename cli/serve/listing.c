#include "cli/serve/listing.h"

#include "base/memory.h"

#include <stdlib.h>

Records *listing_add(Listing *listing, size_t set) {
    if (listing->records.out == NULL) {
        listing->records = records_for_api(packet_stream(&listing->text));
    }
    listing->is_short |=
        listing->records.out == NULL || fflush(listing->records.out) != 0 ||
        !array_reserve(&listing->items, &listing->capacity, listing->count + 1, sizeof(ListingItem));
    if (listing->is_short) {
        return NULL;
    }
    listing->items[listing->count++] = (ListingItem){listing->text.size, set};
    record_begin(&listing->records);
    return &listing->records;
}

bool listing_close(Listing *listing) {
    if (listing->records.out != NULL) {
        listing->is_short |= fclose(listing->records.out) != 0 || listing->text.is_short;
        listing->records.out = NULL;
    }
    return !listing->is_short;
}

void listing_free(Listing *listing) {
    listing_close(listing);
    free(listing->text.bytes);
    free(listing->items);
    *listing = (Listing){0};
}

void listing_write(const Listing *listing, Window window, const char *key, Records *records) {
    size_t total = 0;
    record_open(records, key, '[');
    for (size_t i = 0; i < listing->count; i++) {
        if (window.set != 0 && listing->items[i].set != window.set) {
            continue;
        }
        if (total >= window.offset && total - window.offset < window.limit) {
            size_t end = i + 1 < listing->count ? listing->items[i + 1].start : listing->text.size;
            record_json(records, listing->text.bytes + listing->items[i].start,
                        end - listing->items[i].start);
        }
        total++;
    }
    record_close(records, ']');
    record_integer(records, "total", (int64_t)total);
}
