/* A long list of results, each written as JSON once, to be handed out a page at a time. */
#ifndef GYRE_CLI_SERVE_LISTING_H
#define GYRE_CLI_SERVE_LISTING_H

#include "base/packet.h"
#include "cli/output/records.h"

typedef struct {
    size_t start; /* in the text */
    size_t set;   /* that it belongs to, or 0 */
} ListingItem;

/* A zeroed one is empty. It must stay in its place until it is closed. */
typedef struct {
    Records records;
    Packet text;
    ListingItem *items;
    size_t count, capacity;
    bool is_short; /* memory ran out */
} Listing;

/* Begins an item. Write its fields to what this returns, and end it with record_end. NULL if memory ran out.
 */
Records *listing_add(Listing *listing, size_t set);

/* After the last item. False if memory ran out. */
bool listing_close(Listing *listing);
void listing_free(Listing *listing);

typedef struct {
    size_t offset, limit;
    size_t set; /* only its items; 0 for all */
} Window;

/* Writes the list under `key`, and the `total` that there is to page through. */
void listing_write(const Listing *listing, Window window, const char *key, Records *records);

#endif
