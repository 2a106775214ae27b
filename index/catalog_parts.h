/* The insides of a catalog, for its two files: catalog.c opens it and numbers the images, and catalog_rows.c
 * reads from it. */
#ifndef GYRE_INDEX_CATALOG_PARTS_H
#define GYRE_INDEX_CATALOG_PARTS_H

#include "index/catalog.h"
#include "index/shards.h"

typedef struct {
    CatalogPart shown;
    const Store *store;
    Readers *readers;
    RelocationRoot relocation;
    size_t limit; /* of the numbers in its file */
    void *keys;   /* a tree of the KeyRecords that were asked for */
} Part;

/* The parts of one index take turns in its range of numbers, so that a shard can grow with no number
 * changing. */
typedef struct {
    StoreSet stores;
    Part *parts; /* one for each of those */
    size_t first, end;
} NumberedIndex;

struct Catalog {
    CatalogDepth depth;
    bool is_spread;
    NumberedIndex *indexes;
    size_t index_count;
    Part **parts;
    size_t part_count;
    Totals totals;
    size_t limit;
    atomic_llong cache_room;
    ImageRecord *_Atomic *records;
    void *_Atomic *memos;
    pthread_mutex_t keys_mutex;
};

/* Changes `*image`, which is below the limit, to its number in the part's file. */
Part *catalog_locate(const Catalog *catalog, ImageId *image);

/* From that number back; 0 if the part has no such image. */
ImageId part_image(const Part *part, int64_t own_number);

#endif
