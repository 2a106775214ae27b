#include "index/catalog_parts.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <search.h>
#include <stdlib.h>

enum { CACHE_BYTES = 400 << 20 };
enum { PUBLIC_INDEX_SHIFT = 32 };

static GyreStatus open_part(Catalog *catalog, int rank, Part *part, GyreError *error) {
    GyreStatus status = readers_open(part->store, &part->readers, error);
    if (status != GYRE_OK) {
        return status;
    }
    ImageId last = 0;
    Database *database = readers_take(part->readers);
    status = relocation_load(part->store, database, &part->relocation, error);
    status = status == GYRE_OK ? images_last(database, &last, error) : status;
    readers_give_back(part->readers, database);
    part->limit = (size_t)last + 1;
    part->shown.image_count = readers_totals(part->readers)->images;
    totals_add(&catalog->totals, readers_totals(part->readers));

    if (status == GYRE_OK && catalog->depth == CATALOG_WORDS) {
        bool is_foreign = catalog->is_spread && part->shown.is_shard && part->shown.rank != (size_t)rank;
        status = inverted_file_open(part->store, part->readers, is_foreign ? NULL : &catalog->cache_room,
                                    &part->shown.inverted_file, error);
        part->limit = status == GYRE_OK ? inverted_file_limit(part->shown.inverted_file) : 0;
    }
    return status;
}

static GyreStatus open_index(Catalog *catalog, const CatalogScope *scope, Store *store, GyreError *error) {
    NumberedIndex *index = &catalog->indexes[catalog->index_count++];
    GyreStatus status = store_set_open(store, &index->stores, error);
    size_t count = index->stores.count;
    int64_t images_before = catalog->totals.images;
    index->first = catalog->limit;
    index->parts = array_new_zeroed(count, sizeof(Part));
    Part **parts = reallocarray((void *)catalog->parts, catalog->part_count + count + 1, sizeof(Part *));
    catalog->parts = parts != NULL ? parts : catalog->parts;
    status = status == GYRE_OK && (index->parts == NULL || parts == NULL) ? FAIL_MEMORY(error) : status;

    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        Part *part = catalog->parts[catalog->part_count++] = &index->parts[i];
        *part = (Part){.shown = {.number = catalog->part_count - 1,
                                 .is_shard = i > 0,
                                 .first = (ImageId)(index->first + i),
                                 .stride = (ImageId)count,
                                 .rank = i > 0 ? (i - 1) % (size_t)max_int(scope->rank_count, 1) : 0},
                       .store = index->stores.items[i]};
        status = open_part(catalog, scope->rank, part, error);
        catalog->limit = index->end = max_size(catalog->limit, index->first + part->limit * count);
    }
    for (size_t i = 0; status == GYRE_OK && i < count; i++) {
        index->parts[i].shown.index_image_count = catalog->totals.images - images_before;
    }
    if (status == GYRE_OK && catalog->limit > (size_t)MAX_IMAGE_ID + 1) {
        return FAIL(error, GYRE_ERROR_LIMIT,
                    "index '%s' has too many images to be searched with the others; search it alone",
                    store->name);
    }
    catalog->totals.revision += status == GYRE_OK ? readers_totals(index->parts[0].readers)->revision : 0;
    return status;
}

GyreStatus catalog_open(const CatalogScope *scope, Catalog **result, GyreError *error) {
    *result = NULL;
    Catalog *catalog = malloc(sizeof *catalog);
    if (catalog == NULL) {
        return FAIL_MEMORY(error);
    }
    *catalog =
        (Catalog){.depth = scope->depth,
                  .is_spread = scope->rank_count > 1 && sharding_is_manifest(&scope->indexes[0]->sharding),
                  .indexes = array_new_zeroed(scope->index_count, sizeof(NumberedIndex)),
                  .cache_room = CACHE_BYTES,
                  .keys_mutex = PTHREAD_MUTEX_INITIALIZER};
    GyreStatus status = catalog->indexes != NULL ? GYRE_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == GYRE_OK && i < scope->index_count; i++) {
        status = open_index(catalog, scope, scope->indexes[i], error);
    }
    if (status == GYRE_OK) {
        catalog->records = array_new_zeroed(catalog->limit, sizeof(ImageRecord *));
        catalog->memos = array_new_zeroed(catalog->limit, sizeof(void *));
        status = catalog->records != NULL && catalog->memos != NULL ? GYRE_OK : FAIL_MEMORY(error);
    }
    if (status != GYRE_OK) {
        catalog_close(catalog);
        return status;
    }
    *result = catalog;
    return GYRE_OK;
}

static void delete_key(void *record) {
    key_record_free(record);
    free(record);
}

static void close_part(Part *part) {
    tdestroy(part->keys, delete_key);
    inverted_file_close(part->shown.inverted_file);
    relocation_free(&part->relocation);
    readers_close(part->readers);
}

void catalog_close(Catalog *catalog) {
    if (catalog == NULL) {
        return;
    }
    for (size_t i = 0; catalog->records != NULL && i < catalog->limit; i++) {
        free(catalog->records[i]);
    }
    for (size_t i = 0; catalog->memos != NULL && i < catalog->limit; i++) {
        free(catalog->memos[i]);
    }
    free((void *)catalog->records);
    free((void *)catalog->memos);
    for (size_t i = 0; i < catalog->part_count; i++) {
        close_part(catalog->parts[i]);
    }
    for (size_t i = 0; i < catalog->index_count; i++) {
        store_set_close(&catalog->indexes[i].stores);
        free(catalog->indexes[i].parts);
    }
    free((void *)catalog->parts);
    free(catalog->indexes);
    free(catalog);
}

CatalogDepth catalog_depth(const Catalog *catalog) {
    return catalog->depth;
}

size_t catalog_index_count(const Catalog *catalog) {
    return catalog->index_count;
}

const Totals *catalog_totals(const Catalog *catalog) {
    return &catalog->totals;
}

size_t catalog_limit(const Catalog *catalog) {
    return catalog->limit;
}

static const NumberedIndex *index_of(const Catalog *catalog, ImageId image) {
    const NumberedIndex *index = catalog->indexes;
    while (image >= index->end) {
        index++;
    }
    return index;
}

Part *catalog_locate(const Catalog *catalog, ImageId *image) {
    const NumberedIndex *index = index_of(catalog, *image);
    ImageId offset = *image - (ImageId)index->first;
    ImageId stride = (ImageId)index->stores.count;
    *image = offset / stride;
    return &index->parts[offset % stride];
}

ImageId part_image(const Part *part, int64_t own_number) {
    const InvertedFile *inverted = part->shown.inverted_file;
    bool is_there = own_number > 0 && (size_t)own_number < part->limit &&
                    (inverted == NULL || inverted_file_norms(inverted, FEATURES_ORIENTED)[own_number] > 0);
    return is_there ? part->shown.first + (ImageId)own_number * part->shown.stride : 0;
}

bool catalog_has(const Catalog *catalog, size_t image) {
    if (image >= catalog->limit) {
        return false;
    }
    ImageId own_number = (ImageId)image;
    const Part *part = catalog_locate(catalog, &own_number);
    return part_image(part, own_number) != 0;
}

uint64_t catalog_public_number(const Catalog *catalog, ImageId image) {
    const NumberedIndex *index = index_of(catalog, image);
    return (uint64_t)(index - catalog->indexes) << PUBLIC_INDEX_SHIFT | (image - index->first);
}

ImageId catalog_image_of(const Catalog *catalog, uint64_t public_number) {
    uint64_t place = public_number >> PUBLIC_INDEX_SHIFT;
    if (place >= catalog->index_count) {
        return 0;
    }
    size_t image = catalog->indexes[place].first + (uint32_t)public_number;
    return image < catalog->indexes[place].end && catalog_has(catalog, image) ? (ImageId)image : 0;
}

size_t catalog_part_count(const Catalog *catalog) {
    return catalog->part_count;
}

const CatalogPart *catalog_part(const Catalog *catalog, size_t part) {
    return &catalog->parts[part]->shown;
}

const CatalogPart *catalog_part_of(const Catalog *catalog, ImageId image) {
    return &catalog_locate(catalog, &image)->shown;
}

bool catalog_is_spread(const Catalog *catalog) {
    return catalog->is_spread;
}

int64_t catalog_numbering(const Catalog *catalog) {
    const Totals *own = readers_totals(catalog->parts[0]->readers);
    const int64_t counts[] = {(int64_t)catalog->parts[0]->limit, own->files, own->features,
                              own->features_ever};
    return catalog->indexes[0].stores.count > 1 ? checksum(counts, sizeof counts, 0) : 0;
}

GyreStatus catalog_last_settled(Catalog *catalog, ImageId *image, GyreError *error) {
    *image = MAX_IMAGE_ID;
    GyreStatus status = GYRE_OK;
    for (size_t i = 1; status == GYRE_OK && i < catalog->indexes[0].stores.count; i++) {
        const Part *part = catalog->parts[i];
        int64_t unlinked = 0;
        Database *database = readers_take(part->readers);
        status = database_integer(database,
                                  "SELECT min(image) FROM unlinked WHERE image IN (SELECT id FROM images)",
                                  NULL, &unlinked, error);
        readers_give_back(part->readers, database);
        size_t next = unlinked > 0 ? min_size((size_t)unlinked, part->limit) : part->limit;
        *image = (ImageId)min_size(*image, part->shown.first + next * part->shown.stride - 1);
    }
    return status;
}

void *_Atomic *catalog_memo(Catalog *catalog, ImageId image) {
    return &catalog->memos[image];
}

Readers *catalog_readers(const Catalog *catalog) {
    return catalog->parts[0]->readers;
}
